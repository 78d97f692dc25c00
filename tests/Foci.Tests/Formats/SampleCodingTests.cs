using System.Runtime.InteropServices;
using Foci.Formats.Storage;
using Foci.Numerics;

namespace Foci.Tests.Formats;

public class SampleCodingTests
{
    [Fact]
    public void ShortsAreScaledToTheBitAtEveryLength()
    {
        var random = new SeededRandom(0);
        var scaling = new Scaling(0.1e-6, -3.3e-5);
        for (int length = 0; length < 70; length++)
        {
            short[] stored =
            [
                short.MinValue,
                short.MaxValue,
                .. new short[length].Select(_ => (short)random.Next(1 << 16)),
            ];
            var decoded = new double[stored.Length];
            new SampleCoding(SampleType.Int16).Decode(
                MemoryMarshal.AsBytes(stored.AsSpan()),
                stride: 1,
                scaling,
                decoded
            );
            Assert.Equal(stored.Select(value => (scaling.Gain * value) + scaling.Offset), decoded);
        }
    }
}
