namespace Qmod.Integrations;

/// <summary>The settings of an integration that <c>qmod alerts test</c> can try, with no service.</summary>
public interface ITestable
{
    /// <summary>Its server, with no secret.</summary>
    string Destination { get; }

    /// <param name="picture">A JPEG.</param>
    /// <returns>Null if it was taken; else the cause and the remedy.</returns>
    string? SendTest(byte[] picture, DateTimeOffset now);
}
