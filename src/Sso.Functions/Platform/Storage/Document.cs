namespace Sso.Functions.Platform.Storage;

/// <summary>One row's content, stored as JSON. Property names are part of the storage format.</summary>
public abstract class Document
{
    /// <summary>The row that this was read from; null until it is stored.</summary>
    internal RowState? Row { get; set; }

    /// <summary>When the sweeper should next look at the row; null for never.</summary>
    public virtual DateTimeOffset? SweepAt() => null;
}

/// <param name="Attempts">Ids of the latest writes, by which a writer whose reply was lost recognises its own success.</param>
internal sealed record RowState(RowKey Key, Azure.ETag ETag, string Json, string Attempts);
