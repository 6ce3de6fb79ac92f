using System.Globalization;
using CsCheck;
using Qmod.Service;

namespace Qmod.Configuration.Tests;

public sealed class HoursTests
{
    private const string London = "time_zone = 'Europe/London'\nlatitude = 51.5074\nlongitude = -0.1278";
    private const string Sydney = "time_zone = 'Australia/Sydney'\nlatitude = -33.87\nlongitude = 151.21";
    private const string NewYork = "time_zone = 'America/New_York'\nlatitude = 40.71\nlongitude = -74.01";
    private const string Tromso = "time_zone = 'Europe/Oslo'\nlatitude = 69.65\nlongitude = 18.96";

    // 3 June 2030 is a Monday.
    [Theory]
    [InlineData("mon-fri 22:00 to 06:00", "2030-06-01T12:00+01", "2030-06-03T22:00+01", "2030-06-04T06:00+01")]
    [InlineData("Mon – Fri 22:00–6:00", "2030-06-07T12:00+01", "2030-06-07T22:00+01", "2030-06-08T06:00+01")]
    [InlineData("sat, sunday", "2030-06-03T12:00+01", "2030-06-08T00:00+01", "2030-06-10T00:00+01")]
    [InlineData("fri-mon 18:00-24:00", "2030-06-04T12:00+01", "2030-06-07T18:00+01", "2030-06-08T00:00+01")]
    [InlineData("fri 19:00 to mon 07:00", "2030-06-04T12:00+01", "2030-06-07T19:00+01", "2030-06-10T07:00+01")]
    [InlineData("Saturday, 9:00 - Sunday, 9:00", "2030-06-04T12:00+01", "2030-06-08T09:00+01", "2030-06-09T09:00+01")]
    [InlineData("mon 09:00 to mon 08:00", "2030-06-03T08:30+01", "2030-06-03T09:00+01", "2030-06-10T08:00+01")]
    [InlineData("mon 08:00 to mon 09:00", "2030-06-03T07:30+01", "2030-06-03T08:00+01", "2030-06-03T09:00+01")]
    [InlineData("22:00-06:00", "2030-03-30T12:00+00", "2030-03-30T22:00+00", "2030-03-31T06:00+01")]
    [InlineData("22:00-06:00", "2030-10-26T12:00+01", "2030-10-26T22:00+01", "2030-10-27T06:00+00")]
    [InlineData("01:30-05:00", "2030-03-30T12:00+00", "2030-03-31T02:00+01", "2030-03-31T05:00+01")]
    [InlineData("01:15-01:45", "2030-10-26T12:00+01", "2030-10-27T01:15+01", "2030-10-27T01:45+00")]
    public void APeriodGoesByTheLocalClock(string hours, string from, string start, string end)
    {
        Hours schedule = Read(hours, London);

        Assert.False(schedule.Contains(At(from)));
        Assert.Equal((At(start), At(end)), (schedule.NextChange(At(from)), schedule.NextChange(At(start))));
        Assert.Equal(At(start), schedule.At(At(end).AddMinutes(-1)).Since);
    }

    [Theory]
    [InlineData(London, "2030-06-21T04:43+01", "2030-06-21T21:21+01")]
    [InlineData(London, "2030-12-21T08:04+00", "2030-12-21T15:53+00")]
    [InlineData(Sydney, "2030-12-21T05:41+11", "2030-12-21T20:05+11")]
    [InlineData(NewYork, "2030-06-21T05:25-04", "2030-06-21T20:31-04")]
    public void TheSunKeepsToTheAlmanac(string location, string rise, string set)
    {
        Hours night = Read("sunset to sunrise", location), dusk = Read("sunset-30m-sunrise+1h", location);
        DateTimeOffset early = At(rise).AddHours(-2), noon = At(rise).AddHours(4);

        Assert.Equal(At(rise), night.NextChange(early)!.Value, TimeSpan.FromMinutes(2));
        Assert.Equal(At(set), night.NextChange(noon)!.Value, TimeSpan.FromMinutes(2));
        Assert.Equal(night.NextChange(early)!.Value.AddHours(1), dusk.NextChange(early));
        Assert.Equal(night.NextChange(noon)!.Value.AddMinutes(-30), dusk.NextChange(noon));
    }

    [Theory]
    [InlineData(Tromso, "sunset to sunrise", "2030-06-21T00:45+02", false)]
    [InlineData(Tromso, "sunset to sunrise", "2030-12-21T11:42+01", true)]
    [InlineData(London, "sunset to 17:30", "2030-06-15T23:00+01", false)]
    public void SomeHoursHoldAllWeekOrNever(string location, string hours, string moment, bool holds)
    {
        Hours schedule = Read(hours, location);

        Assert.Equal((holds, null), (schedule.Contains(At(moment)), schedule.NextChange(At(moment))));
    }

    [Fact]
    public void NothingChangesBeforeTheNextChange()
    {
        string[] zones = ["Europe/Dublin", "Australia/Lord_Howe", "America/Santiago", "Pacific/Kiritimati"];
        string[] times = ["00:00", "01:30", "02:15", "23:45", "sunset", "sunrise-2h"];
        static Gen<string> AnyOf(string[] choices) => Gen.Int[0, choices.Length - 1].Select(index => choices[index]);
        Gen.Select(AnyOf(zones), AnyOf(times), AnyOf(times), Gen.Int[0, 525_600], Gen.Double[0, 0.999])
            .Sample((zone, from, to, minutes, share) =>
            {
                Hours schedule = Read($"fri-sun {from} to {to}", $"time_zone = '{zone}'\nlatitude = 40\nlongitude = -150");
                DateTimeOffset now = At("2030-01-01T00:00+00").AddMinutes(minutes);
                DateTimeOffset? next = schedule.NextChange(now);
                Assert.Equal(schedule.Contains(now), schedule.Contains(now + share * ((next ?? now.AddDays(7)) - now)));
                Assert.True(next is null || schedule.Contains(next.Value) != schedule.Contains(now));
            }, seed: "0N0XIzNsQ0O2", iter: 300, threads: 1);
    }

    [Theory]
    [InlineData("[arm]\nhours = '25:00-06:00'", "is no period")]
    [InlineData("[arm]\nhours = 'weekdays'", "is no period")]
    [InlineData("[arm]\nhours = '22:00'", "is no period")]
    [InlineData("[arm]\nhours = 'mon-fri 19:00 to sat 07:00'", "is no period")]
    [InlineData("[arm]\nhours = '19:00 to sat 07:00'", "is no period")]
    [InlineData("[arm]\nhours = []", "1 to 64 periods")]
    [InlineData("[arm]\nhours = 22:00:00", "Quote hours")]
    [InlineData("[arm]\nhours = 'sunset to sunrise'", "needs latitude and longitude")]
    [InlineData("[location]\nlatitude = 5", "longitude is missing")]
    [InlineData("[location]\ntime_zone = '../../etc/passwd'", "timedatectl")]
    [InlineData("[[output]]\nline = 1\nconfirm = 'pri'\n[[input]]\nname = 'pir'\nline = 2", "Did you mean 'pir'?")]
    [InlineData("[[output]]\nline = 1\nconfirm = 'input1'\n[[input]]\nline = 2\ntrigger = true", "confirm its own events")]
    [InlineData("[[input]]\nline = 2\n[arm]\nline = 2", "already read by input")]
    [InlineData("[storage]\nclasses = ['people']", "may list only \"person\"")]
    [InlineData("[[output]]\nline = 1\nrole = 'fault'\nclasses = 'person'", "applies only to role")]
    [InlineData("[webhook]\nconfirmed = 'yes'", "true or false")]
    [InlineData("[[input]]\nname = 'door'", "line is missing")]
    [InlineData("[video]\nbefore = 60\nsize = 1920", "Lower before, size or fps")]
    [InlineData("[ntfy]\nurl = 'https://example.org/'", "topic's whole address")]
    [InlineData("[ntfy]\nurl = 'https://example.org/a'\nzones = ['gate']", "is no zone")]
    [InlineData("[telegram]\ntoken = '1:a/../b'\nchat_id = 1", "Copy it again")]
    [InlineData("[ntfy]\nurl = 'https://example.org/my.alarm'", "must end in a topic")]
    [InlineData("[ntfy]\nurl = 'https://example.org/app/'", "must end in a topic")]
    [InlineData("[telegram]\ntoken = '1:a'", "chat_id is missing")]
    public void AMistakeIsNamed(string text, string words) =>
        Assert.Contains(words, Assert.Throws<ConfigurationException>(() => ConfigurationLoader.Parse(text, "a.toml")).Message);

    [Fact]
    public void AnOverlongPeriodIsRefusedUnread() => Assert.Contains(
        "over 200 characters",
        Assert.Throws<ConfigurationException>(() => Read(string.Concat(Enumerable.Repeat("mon,", 60_000)), London)).Message);

    private static DateTimeOffset At(string text) => DateTimeOffset.Parse($"{text}:00", CultureInfo.InvariantCulture);

    private static Hours Read(string hours, string location) =>
        new(ConfigurationLoader.Parse($"[arm]\nhours = '{hours}'\n[location]\n{location}", "a.toml"));

    private sealed class Hours(ServiceConfiguration configuration)
    {
        public Stretch At(DateTimeOffset moment) => configuration.Arm.Hours!.At(moment, configuration.TimeZone);

        public bool Contains(DateTimeOffset moment) => At(moment).Holds;

        public DateTimeOffset? NextChange(DateTimeOffset moment) => At(moment).Until;
    }
}
