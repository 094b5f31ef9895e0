using System.Diagnostics;
using System.Reflection;
using System.Reflection.PortableExecutable;
using System.Security.Cryptography;
using System.Xml.Linq;

namespace CollarRig.Cli.Tests;

/// <summary>Uses the packages as docs/guides/install.md says, outside the repository. They are packed once.</summary>
internal sealed class PackageTests
{
    private TempFolder _folder;

    private string InstalledTool => _folder["tool/collarrig"];

    [OneTimeSetUp]
    public void PackAndInstall()
    {
        _folder = new TempFolder();
        string configuration = typeof(CommandLine).Assembly
            .GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;

        // Packing the solution would need every project built, and only the tool's are sure to be.
        string projects = _folder.Write("pack.proj", $"""
            <Project>
              <ItemGroup><Packed Include="{Repository.Root}/src/*/*.csproj" /></ItemGroup>
              <Target Name="Pack"><MSBuild Projects="@(Packed)" Targets="Pack" /></Target>
            </Project>
            """);
        Dotnet(
            _folder.Path, "msbuild", projects, "-nodeReuse:false", "-p:NoBuild=true",
            $"-p:Configuration={configuration}", $"-p:PackageOutputPath={_folder["packages"]}");
        Dotnet(_folder.Path, "tool", "install", "CollarRig", "--tool-path", "tool", "--source", "packages");
    }

    [OneTimeTearDown]
    public void Delete() => _folder.Dispose();

    [Test]
    public void The_packed_tool_installs_and_passes_acceptance_in_another_folder()
    {
        var result = Run(_folder.Path, InstalledTool, "run", "acceptance", "--dog", "beagle", "--out", "out");

        Assert.That(result.Succeeded().Out, Does.Contain("PASS: acceptance"));
        Assert.That(File.ReadAllText(_folder["out/report.html"]), Does.Contain("beagle"));
    }

    [Test]
    public void The_packed_tool_holds_no_code_for_one_kind_of_machine()
    {
        static bool IsPrecompiled(string path)
        {
            using var assembly = new PEReader(File.OpenRead(path));
            return assembly.PEHeaders.CorHeader!.ManagedNativeHeaderDirectory.Size > 0;
        }

        string folder = Path.GetDirectoryName(
            Directory.GetFiles(_folder["tool/.store"], "collarrig.dll", SearchOption.AllDirectories)[0])!;

        Assert.That(Directory.GetFiles(folder, "*.dll").Where(IsPrecompiled), Is.Empty);
        Assert.That(IsPrecompiled(typeof(object).Assembly.Location), Is.True, "The check must know such code.");
    }

    [Test]
    public void The_example_plugin_builds_on_the_packages_and_its_plan_passes_only_a_sound_collar()
    {
        Repository.Tool("python3");
        string project = BuildExample("own-checks");
        const string dll = "bin/Debug/net10.0/OwnChecks.dll";
        CommandResult RunPlan(params string[] more) =>
            Run(project, InstalledTool, ["run", "plan.yaml", "--plugin", dll, "--strict", .. more]);
        string[] Failures(string defect) =>
        [
            .. RunPlan("--defect", defect, "--json").Json.GetProperty("steps").EnumerateArray()
                .Where(step => step.GetProperty("outcome").GetString() == "fail")
                .Select(step => step.GetProperty("kind").GetString()!),
        ];

        Assert.That(RunPlan("--out", "out").Succeeded().Out, Does.Contain("PASS: Our own checks, 4 passed"));
        string hash = Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(Path.Combine(project, dll))));
        Assert.That(File.ReadAllText(Path.Combine(project, "out/report.html")), Does.Contain(hash));
        Assert.That(Failures("wrong-rate"), Does.Contain("trot-count"));
        Assert.That(Failures("never-notifies"), Is.EqualTo(new[] { "catches-up" }));
    }

    [Test]
    public void The_example_tests_build_on_the_packages_and_all_pass()
    {
        string image = FirmwareBuild.Pet;
        string project = BuildExample("own-tests");

        Dotnet(
            project, "test", "bin/Debug/net10.0/OwnTests.dll", "--environment", $"PET_FIRMWARE={image}",
            "--logger", "trx;LogFileName=results.trx");

        var outcomes = XDocument.Load(Path.Combine(project, "TestResults/results.trx")).Descendants()
            .Where(element => element.Name.LocalName == "UnitTestResult")
            .Select(result => result.Attribute("outcome")!.Value);
        int tests = Directory.GetFiles(project, "*.cs").SelectMany(File.ReadLines).Count(line => line == "    [Test]");
        Assert.That(outcomes, Is.EqualTo(Enumerable.Repeat("Passed", tests)));
    }

    [Test]
    [Explicit("It compiles the whole tool again, from the last commit.")]
    public void The_tool_installs_from_a_git_url_and_outlives_the_clone()
    {
        using var home = new TempFolder();
        Run(home.Path, Repository.Tool("git"), "clone", $"file://{Repository.Root}", "CollarRig").Succeeded();
        Dotnet(home["CollarRig"], "pack", "src/Cli", "-o", "packages");
        Dotnet(home["CollarRig"], "tool", "install", "--tool-path", home["tool"], "CollarRig", "--source", "packages");
        Directory.Delete(home["CollarRig"], recursive: true);

        var result = Run(home.Path, home["tool/collarrig"], "run", "acceptance", "--out", "out");

        Assert.That(result.Succeeded().Out, Does.Contain("PASS: acceptance"));
    }

    private static CommandResult Run(string folder, string program, params string[] args) =>
        CommandResult.Of(new ProcessStartInfo(program, args) { WorkingDirectory = folder }, limitSeconds: 1800);

    private static string Dotnet(string folder, params string[] args) => Run(folder, "dotnet", args).Succeeded().Out;

    private string BuildExample(string name)
    {
        string project = Directory.CreateDirectory(_folder[name]).FullName;
        foreach (string file in Directory.GetFiles(Path.Combine(Repository.Root, "examples", name)))
        {
            File.Copy(file, Path.Combine(project, Path.GetFileName(file)));
        }

        Dotnet(
            project, "build", "-nodeReuse:false", $"-p:RestoreAdditionalProjectSources={_folder["packages"]}",
            $"-p:RestorePackagesPath={_folder["cache"]}", $"-p:RestoreFallbackFolders={OtherPackages()}");
        return project;
    }

    // NuGet's own cache may hold an older build of our version, and must not be given this one.
    private string OtherPackages()
    {
        if (!Directory.Exists(_folder["others"]))
        {
            string cache = Dotnet(_folder.Path, "nuget", "locals", "global-packages", "--list").Split(':', 2)[1].Trim();
            Directory.CreateDirectory(_folder["others"]);
            foreach (var package in new DirectoryInfo(cache).GetDirectories()
                .Where(package => !package.Name.StartsWith("collarrig", StringComparison.Ordinal)))
            {
                Directory.CreateSymbolicLink(_folder[$"others/{package.Name}"], package.FullName);
            }
        }

        return _folder["others"];
    }
}
