namespace Qmod.Service.Tests;

/// <summary>What the docs promise, with no threads, queues or files.</summary>
internal sealed class Model
{
    public static readonly TimeSpan Hold = TimeSpan.FromSeconds(2), Pulse = TimeSpan.FromSeconds(1);

    private readonly List<Event> open = [];
    private readonly HashSet<string> faults = [];
    private Event? cover;
    private TimeSpan now, lampOffAt, pulseOffAt;
    private bool hasSeenClearly;

    public bool Armed { get; private set; } = true;

    public bool Motion => open.Count > 0;

    public IEnumerable<string> ActiveZones => open.Select(each => each.Zone).OfType<string>().Distinct().Order();

    public bool Lamp => Motion || now < lampOffAt;

    public bool Gate => now < pulseOffAt;

    /// <summary>All but that of the storage.</summary>
    public IEnumerable<string> Faults => faults.Order();

    /// <summary>Null from a change of the disk until the service must have noticed it.</summary>
    public bool? StorageFault { get; private set; }

    /// <summary>Since the start, like <see cref="Heard"/>.</summary>
    public int Events { get; private set; }

    public List<string> Heard { get; } = [];

    public List<Event> Saved { get; } = [];

    public void Start(World world)
    {
        (Events, hasSeenClearly) = (0, false);
        Heard.Clear();
        faults.Clear();
        Heard.Add($"armed {Armed}");
        SetFault("output spare", world.IsLineBroken);
        SetFault("camera", !world.IsPlugged);
        LookAtDisk(world);
    }

    public void Stop()
    {
        EndAll("Stopped");
        EndCover("Stopped");
    }

    public void Pass(TimeSpan time, World world)
    {
        now += time;
        if (time >= TimeSpan.FromSeconds(10))
            LookAtDisk(world);
    }

    public void Do(Step step, World before, World world)
    {
        switch (step.Act)
        {
            case Act.Arm or Act.Disarm:
                if (step.Act == Act.Disarm && Armed)
                    EndAll("Disarmed");
                if (Armed != (step.Act == Act.Arm))
                    Heard.Add($"armed {Armed = !Armed}");
                break;
            case Act.Unplug when before.IsPlugged:
                EndAll("CameraLost");
                EndCover("CameraLost");
                SetFault("camera", true);
                SetFault("camera covered", false);
                break;
            case Act.BreakLine:
                SetFault("output spare", world.IsLineBroken);
                break;
            case Act.ChangeDisk or Act.FillDisk:
                StorageFault = null;
                foreach (Event each in open.Append(cover).OfType<Event>().Where(each => each.Place != "local"))
                    each.IsDisturbed |= before.Disk != world.Disk;
                break;
            case Act.Reload or Act.AppearDuringReload:
                if (step is { Act: Act.Reload, Edit: Edit.WorkingWidth or Edit.CameraRate })
                    EndAll("Reloaded");
                LookAtDisk(world);
                break;
        }
    }

    public void Watch(World world)
    {
        if (Armed)
            WatchVisitors(world);
        hasSeenClearly |= !world.IsCovered;
        bool isCovered = world.IsCovered && hasSeenClearly;
        if (!isCovered)
            EndCover("Finished");
        else
            cover ??= Save(new Event(0), world);
        SetFault("camera covered", isCovered);
        SetFault("camera", false);
    }

    private void WatchVisitors(World world)
    {
        (bool hadMotion, bool wasAtGate) = (Motion, ActiveZones.Contains("gate"));
        foreach (Event gone in open.FindAll(each => !world.Visitors.Exists(visitor => visitor.Id == each.Id)))
            End(gone, "Finished");
        bool hasEnteredGate = false;
        foreach (Visitor visitor in world.Visitors)
        {
            Event? own = open.Find(each => each.Id == visitor.Id);
            if (own is null && visitor.IsMoving)
            {
                open.Add(own = Save(new Event(visitor.Id), world));
                Heard.Add($"event {visitor.Id} started");
                Events++;
            }

            if (own is null || !own.MoveTo(visitor.Zone, now))
                continue;
            Heard.Add($"event {visitor.Id} entered {visitor.Zone}");
            hasEnteredGate |= visitor.Zone == "gate";
        }

        if (!Gate && (hasEnteredGate || (!wasAtGate && ActiveZones.Contains("gate"))))
            pulseOffAt = now + Pulse;
        NoteMotion(hadMotion);
    }

    private void NoteMotion(bool hadMotion)
    {
        if (hadMotion == Motion)
            return;
        Heard.Add($"motion {Motion}");
        lampOffAt = now + Hold;
    }

    private Event Save(Event started, World world)
    {
        LookAtDisk(world);
        started.Place = StorageFault == true ? null : world.Place;
        Saved.Add(started);
        return started;
    }

    private void End(Event ending, string reason)
    {
        ending.End = reason;
        open.Remove(ending);
        Heard.Add($"event {ending.Id} {reason}");
    }

    private void EndAll(string reason)
    {
        bool hadMotion = Motion;
        foreach (Event each in open.ToArray())
            End(each, reason);
        NoteMotion(hadMotion);
        if (reason != "Reloaded")
            (lampOffAt, pulseOffAt) = (now, now);
    }

    private void EndCover(string reason)
    {
        cover?.End = reason;
        cover = null;
    }

    private void LookAtDisk(World world) => StorageFault = world.Place is null || world.IsDiskFull;

    private void SetFault(string source, bool stands)
    {
        if (stands ? faults.Add(source) : faults.Remove(source))
            Heard.Add($"fault {source} {stands}");
    }

    /// <param name="id">Its visitor's, or zero for a covered camera.</param>
    internal sealed class Event(int id)
    {
        private readonly Dictionary<string, TimeSpan> leftAt = [];

        public int Id { get; } = id;

        public string? Zone { get; private set; }

        /// <summary>The disk that holds it, if any.</summary>
        public string? Place { get; set; }

        public string? End { get; set; }

        /// <summary>Its disk was taken away while it was open, so its end may not be there.</summary>
        public bool IsDisturbed { get; set; }

        /// <returns>Whether that is an entry. Coming back within a second is none.</returns>
        public bool MoveTo(string? zone, TimeSpan now)
        {
            if (zone == Zone)
                return false;
            if (Zone is not null)
                leftAt[Zone] = now;
            Zone = zone;
            return zone is not null && (!leftAt.TryGetValue(zone, out TimeSpan left) || now - left >= TimeSpan.FromSeconds(1));
        }
    }
}
