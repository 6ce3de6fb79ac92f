namespace Qmod.Storage;

/// <summary>What the copy off the device lacks of an event, or has in an older state.</summary>
[Flags]
internal enum Unsent
{
    None = 0,

    /// <summary>Its record has never been sent, so its folder may not be there.</summary>
    Folder = 1,
    Record = 2,

    /// <summary>The best one.</summary>
    Picture = 4,

    /// <summary>The other pictures, and the masks.</summary>
    Stills = 8,
    Video = 16,

    /// <summary>At most half of a video is there.</summary>
    MostOfVideo = 32,
    Everything = Folder | Record | Picture | Stills | Video | MostOfVideo,
}
