using System.Runtime.CompilerServices;

namespace CollarRig.Rig.Reports;

/// <summary>
/// What is made of a part of a record, kept for as long as that part lives. A run writes its reports before each step,
/// and would otherwise work every earlier step out again each time.
/// </summary>
/// <param name="make">It may depend on nothing but the part, which never changes.</param>
internal sealed class Remembered<TPart, TResult>(Func<TPart, TResult> make)
    where TPart : class
    where TResult : class?
{
    private readonly ConditionalWeakTable<TPart, TResult> _made = [];

    public TResult Of(TPart part) => _made.GetOrAdd(part, make);
}
