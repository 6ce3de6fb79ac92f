namespace Qmod.Classification.Tests;

public class NamingTests
{
    private static readonly Look Nothing = new(0.3f, 0.3f, 0.2f), Person = new(0.5f, 0, 0), Animal = new(0, 0, 0.35f);

    [Fact]
    public void AnAnimalNeedsTwoLooksToBeAPersonToo()
    {
        Naming naming = new();
        naming.Add(TimeSpan.Zero, new Look(0.3f, 0, 0.4f));
        naming.Add(TimeSpan.FromSeconds(0.2), new Look(0.45f, 0, 0));
        Assert.Equal(ObjectClass.Animal, naming.Class);
        naming.Add(TimeSpan.FromSeconds(0.4), new Look(0.45f, 0, 0));
        Assert.Equal(ObjectClass.Person, naming.Class);
    }

    [Fact]
    public void SceneryIsNeverNamedAndIsLookedAtLessAndLessOften()
    {
        Naming naming = new();

        double[] ages = Watch(naming, 600, _ => Nothing);

        Assert.Equal([ObjectClass.Unknown], Names(naming));
        Assert.Equal([0, 0.2, 0.4, 0.6, 0.8, 1], ages[..6]);
        Assert.Equal(2, ages[^1] - ages[^2], 1e-6);
    }

    [Fact]
    public void OneLookNamesAPersonAndFiveEndTheLooking()
    {
        Naming naming = new();

        naming.Add(TimeSpan.Zero, Person);

        Assert.Equal(ObjectClass.Person, naming.Class);
        Assert.Equal(4, Watch(naming, 60, _ => Person).Length);
    }

    [Fact]
    public void APersonWhoComesFromAfarIsNamedWithinTwoSeconds()
    {
        Naming naming = new();

        Watch(naming, 102, age => age < 100 ? Nothing : Person);

        Assert.Equal([ObjectClass.Person], Names(naming));
    }

    [Fact]
    public void APersonWhoFirstLookedLikeAnAnimalKeepsBothNames()
    {
        Naming naming = new();

        Watch(naming, 60, age => age == 0 ? Animal : age < 30 ? Nothing : Person);

        Assert.Equal([ObjectClass.Person, ObjectClass.Animal], Names(naming));
        Assert.Equal(ObjectClass.Person, naming.Class);
    }

    [Fact]
    public void AnAnimalIsLeftAloneOnceItIsSure()
    {
        Naming naming = new();

        Assert.Equal(5, Watch(naming, 60, _ => Animal).Length);
        Assert.Equal(ObjectClass.Animal, naming.Class);
    }

    [Fact]
    public void AVehicleThatStaysWhereItIsIsNotNamed()
    {
        Naming naming = new();

        Watch(naming, 60, age => Car((int)(15 * Math.Sin(9 * age))));

        Assert.Equal(ObjectClass.Unknown, naming.Class);
    }

    [Theory]
    [InlineData(0.2, 200)]
    [InlineData(5, 10)]
    public void AVehicleIsNamedOnceItHasGoneAThirdOfItsLength(double seconds, double speed)
    {
        Naming naming = new();

        Watch(naming, seconds, age => Car((int)(speed * age)));

        Assert.Equal([ObjectClass.Vehicle], Names(naming));
    }

    [Fact]
    public void ADriverWhoGetsOutIsNamed()
    {
        Naming naming = new();

        double[] ages = Watch(naming, 60, age => age < 10 ? Car((int)(200 * age)) : Person);

        Assert.Equal([ObjectClass.Person, ObjectClass.Vehicle], Names(naming));
        Assert.Equal([0, 0.2, 0.4, 0.6, 0.8, 1, 3, 5, 7, 9, 11], ages);
    }

    private static Look Car(int left) => new(0, 0.7f, 0) { VehicleBox = new Box(left, 0, left + 100, 50) };

    private static ObjectClass[] Names(Naming naming) => [.. Enum.GetValues<ObjectClass>().Where(naming.Is)];

    /// <summary>At 25 frames a second.</summary>
    /// <returns>The ages at which it looked.</returns>
    private static double[] Watch(Naming naming, double seconds, Func<double, Look> lookAt)
    {
        List<double> ages = [];
        for (TimeSpan age = TimeSpan.Zero; age.TotalSeconds <= seconds; age += TimeSpan.FromMilliseconds(40))
        {
            if (!naming.WantsLook(age))
                continue;
            naming.Add(age, lookAt(age.TotalSeconds));
            ages.Add(age.TotalSeconds);
        }

        return [.. ages];
    }
}
