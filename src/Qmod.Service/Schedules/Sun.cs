namespace Qmod.Service;

/// <summary>Where the device is, in degrees north and east.</summary>
public sealed record Location(double Latitude, double Longitude);

/// <summary>Sunrise and sunset from the sun's mean orbit. They are good to a few minutes outside the polar circles.</summary>
internal static class Sun
{
    private const double Degree = Math.PI / 180, DaysAYear = 365.2422, AxialTilt = 23.44 * Degree;

    /// <summary>The centre of the sun when its upper edge shows, with the air's refraction.</summary>
    private const double Horizon = -0.833 * Degree;

    private static readonly DateTimeOffset Epoch = new(2000, 1, 1, 12, 0, 0, TimeSpan.Zero);

    /// <summary>Of the solar day nearest to <paramref name="midday"/>. In the polar night both are at noon.</summary>
    public static (DateTimeOffset Rise, DateTimeOffset Set) Crossings(Location place, DateTimeOffset midday)
    {
        double turn = place.Longitude / 360, day = Math.Round((midday - Epoch).TotalDays + turn) - turn;
        double anomaly = (357.529 + 0.98560028 * day) * Degree;
        double longitude = (280.459 + 360 / DaysAYear * day + 1.915 * Math.Sin(anomaly) + 0.02 * Math.Sin(2 * anomaly)) * Degree;
        double declination = Math.Asin(Math.Sin(AxialTilt) * Math.Sin(longitude)), latitude = place.Latitude * Degree;
        double noon = day + 0.0053 * Math.Sin(anomaly) - 0.0069 * Math.Sin(2 * longitude);
        double cosine =
            (Math.Sin(Horizon) - Math.Sin(latitude) * Math.Sin(declination)) / (Math.Cos(latitude) * Math.Cos(declination));

        // Polar days overlap a little, so that no night is left between two of them.
        double halfDay = cosine <= -1 ? 0.501 : Math.Acos(Math.Min(1, cosine)) / Math.Tau;
        return (Epoch.AddDays(noon - halfDay), Epoch.AddDays(noon + halfDay));
    }
}
