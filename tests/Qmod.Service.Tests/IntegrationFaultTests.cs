namespace Qmod.Service.Tests;

public sealed class IntegrationFaultTests : VisitTest
{
    [Theory]
    [InlineData("listener: It is broken.", "It is broken.")]
    [InlineData("listener at example.org: answered 500.", "example.org: answered 500.")]
    [InlineData("listener.url is wrong.", "listener.url is wrong.")]
    public void AFaultHasTheNameInItsSourceAndDoesNotRepeatIt(string problem, string message)
    {
        Yard.Listener.Problem = problem;
        Yard.Start("");
        Yard.Watch(20);
        Assert.Equal([new Fault(FaultKind.Integration, "integration listener", message)], Yard.Service.Status.Faults);
    }
}
