namespace Qmod.Classification;

public enum ObjectClass
{
    Unknown,
    Person,
    Vehicle,
    Animal,
}
