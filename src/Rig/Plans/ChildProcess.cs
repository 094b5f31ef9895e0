using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace CollarRig.Rig.Plans;

internal enum ChildTrouble
{
    CannotStart,
    TimedOut,
    TooMuchOutput,
}

/// <param name="ExitCode">Null if there was trouble.</param>
/// <param name="LastErrors">The last few lines of its standard error.</param>
internal sealed record ChildResult(int? ExitCode, ChildTrouble? Trouble, byte[] Output, string[] LastErrors);

/// <summary>Runs a program with no input, for a bounded time and in bounded memory.</summary>
internal static class ChildProcess
{
    public const int MostBytes = 1 << 20;

    private const int ErrorBytesKept = 4096;
    private const int ErrorLinesKept = 5;
    private const int TickMs = 20;

    private static readonly TimeSpan LastWordsLimit = TimeSpan.FromSeconds(5);

    private static ChildResult Unstarted => new(null, ChildTrouble.CannotStart, [], []);

    /// <summary>For a program whose output is its result, and so is awaited to its end.</summary>
    /// <param name="tick">Called often while it runs.</param>
    public static ChildResult Run(ProcessStartInfo start, TimeSpan within, Action tick, CancellationToken cancellation)
    {
        using var process = Start(start);
        if (process is null)
        {
            return Unstarted;
        }

        var output = new Pipe(process.StandardOutput.BaseStream, MostBytes);
        var errors = new Pipe(process.StandardError.BaseStream, ErrorBytesKept);
        bool IsOver()
        {
            tick();
            return output.Overflowed
                || (process.WaitForExit(TickMs) && output.AwaitEnd(TickMs) && errors.AwaitEnd(TickMs));
        }

        bool inTime = Await(process, within, IsOver, cancellation);
        cancellation.ThrowIfCancellationRequested();
        ChildTrouble? trouble = output.Overflowed ? ChildTrouble.TooMuchOutput : inTime ? null : ChildTrouble.TimedOut;
        string[] lines = Encoding.UTF8.GetString(errors.Kept())
            .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return new ChildResult(
            trouble is null ? process.ExitCode : null, trouble, output.Kept(), [.. lines.TakeLast(ErrorLinesKept)]);
    }

    /// <summary>
    /// For a program whose output is only a log, of any length. Only its own end is awaited, as one that shares an SSH
    /// connection leaves its output open. Its last errors are the last lines of either stream.
    /// </summary>
    /// <param name="heard">Told of each line.</param>
    public static ChildResult RunLogged(
        ProcessStartInfo start, TimeSpan within, Action<string> heard, CancellationToken cancellation)
    {
        using var process = Start(start);
        if (process is null)
        {
            return Unstarted;
        }

        var lastLines = new Queue<string>();
        void Keep(object sender, DataReceivedEventArgs line)
        {
            if (line.Data is not null)
            {
                lock (lastLines)
                {
                    heard(line.Data);
                    lastLines.Enqueue(line.Data);
                    _ = lastLines.Count > ErrorLinesKept && lastLines.TryDequeue(out _);
                }
            }
        }

        process.OutputDataReceived += Keep;
        process.ErrorDataReceived += Keep;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        if (!Await(process, within, () => process.WaitForExit(TickMs), cancellation))
        {
            cancellation.ThrowIfCancellationRequested();
            return new ChildResult(null, ChildTrouble.TimedOut, [], []);
        }

        if (process.ExitCode != 0)
        {
            // Ctrl-C reaches the program too.
            cancellation.ThrowIfCancellationRequested();
            process.WaitForExitAsync(cancellation).Wait(LastWordsLimit, cancellation);
        }

        lock (lastLines)
        {
            return new ChildResult(process.ExitCode, null, [], [.. lastLines]);
        }
    }

    private static Process? Start(ProcessStartInfo start)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        try
        {
            var process = Process.Start(start)!;
            process.StandardInput.Close();
            return process;
        }
        catch (Exception e) when (e is Win32Exception or InvalidOperationException)
        {
            return null;
        }
    }

    /// <summary>Kills the program and its children if it still runs afterwards.</summary>
    /// <param name="isOver">Waits for a moment.</param>
    /// <returns>False if time ran out, or the wait was cancelled.</returns>
    private static bool Await(Process process, TimeSpan within, Func<bool> isOver, CancellationToken cancellation)
    {
        var age = Stopwatch.StartNew();
        bool over;
        do
        {
            over = isOver();
        }
        while (!over && !cancellation.IsCancellationRequested && age.Elapsed <= within);

        process.Kill(entireProcessTree: true);
        return over;
    }

    /// <summary>Reads a stream to its end, so that its writer never blocks, and keeps the last bytes.</summary>
    private sealed class Pipe
    {
        private readonly List<byte> _kept = [];
        private readonly Thread _reader;
        private volatile bool _overflowed;

        // A sweep may have taken every thread of the pool.
        public Pipe(Stream stream, int mostBytes)
        {
            _reader = new Thread(() => Drain(stream, mostBytes)) { IsBackground = true };
            _reader.Start();
        }

        public bool Overflowed => _overflowed;

        public bool AwaitEnd(int milliseconds) => _reader.Join(milliseconds);

        public byte[] Kept()
        {
            lock (_kept)
            {
                return [.. _kept];
            }
        }

        private void Drain(Stream stream, int mostBytes)
        {
            using (stream)
            {
                var buffer = new byte[1 << 16];
                for (int count; (count = stream.ReadAtLeast(buffer, 1, throwOnEndOfStream: false)) > 0;)
                {
                    lock (_kept)
                    {
                        _kept.AddRange(buffer.AsSpan(0, count));
                        _overflowed |= _kept.Count > mostBytes;
                        _kept.RemoveRange(0, Math.Max(0, _kept.Count - mostBytes));
                    }
                }
            }
        }
    }
}
