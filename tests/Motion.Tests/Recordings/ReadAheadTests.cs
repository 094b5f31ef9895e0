namespace CollarRig.Motion.Tests.Recordings;

internal sealed class ReadAheadTests
{
    [Test]
    public void Blocks_come_in_order_and_an_error_after_the_last([Values] bool threaded, [Values(1, 30_000)] int size)
    {
        int made = 0;
        using var ahead = new ReadAhead<Block>(
            () => new Block(size),
            block => (block.Number = made++) < 200 ? true : throw new InvalidDataException(),
            () => threaded && made > 3);
        var numbers = new List<int>();
        Block? held = null;

        Assert.Throws<InvalidDataException>(() =>
        {
            while (ahead.Exchange(ref held))
            {
                numbers.Add(held.Number);
            }
        });

        Assert.That(numbers, Is.EqualTo(Enumerable.Range(0, 200)));
    }

    [Test]
    public void An_endless_source_is_read_only_a_little_ahead_and_stops_when_disposed()
    {
        int created = 0;
        Block Create()
        {
            created++;
            return new Block(1000);
        }

        using (var ahead = new ReadAhead<Block>(Create, _ => true, () => true))
        {
            Block? held = null;
            Assert.That(Enumerable.Range(0, 500).All(_ => ahead.Exchange(ref held)));
        }

        Assert.That(created, Is.LessThan(40));
    }

    private sealed class Block(int count) : IBlock
    {
        public int Count => count;

        public int Number { get; set; }
    }
}
