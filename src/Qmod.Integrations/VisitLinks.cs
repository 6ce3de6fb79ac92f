namespace Qmod.Integrations;

/// <summary>Where the web page shows one camera's visits.</summary>
/// <param name="Page">Its address, without a slash at the end.</param>
public sealed record VisitLinks(string Page, string Camera)
{
    public string To(long visit) => $"{Page}/#/visit/{Camera}/{visit}";
}
