using System.Text.Json.Serialization;

namespace Foci.Validation;

/// <summary>How one of our figures stands to a paper's.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Verdict>))]
internal enum Verdict
{
    /// <summary>Within the tolerance, on either side.</summary>
    [JsonStringEnumMemberName("reproduced")]
    Reproduced,

    /// <summary>Beyond it on the good side. That is no reproduction: the experiment may be easier than the paper's.</summary>
    [JsonStringEnumMemberName("better")]
    Better,

    /// <summary>Beyond it on the bad side, or on either where neither is good.</summary>
    [JsonStringEnumMemberName("worse")]
    Worse,

    /// <summary>The paper's figure depends on something that it does not give, or that cannot be rebuilt.</summary>
    [JsonStringEnumMemberName("not comparable")]
    NotComparable,
}

/// <summary>Which way a figure is good.</summary>
internal enum Preferred
{
    Neither,
    Lower,
    Higher,
}
