namespace CollarRig.Benches;

/// <summary>Offered by a bench of which there can be more: an emulated one that no debugger waits for.</summary>
/// <param name="Open">
/// Opens one that is as this one was when it was new, and shares nothing with it. Any thread may call it, and the
/// caller disposes of the bench.
/// </param>
internal sealed record BenchSource(Func<Bench> Open);
