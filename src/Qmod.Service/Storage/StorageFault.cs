using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Turns the failures of the events' disk into one fault.</summary>
internal sealed class StorageFault(StateBoard state, StoreSet stores)
{
    /// <summary>Only a write that succeeds then shows that the disk works again.</summary>
    public bool IsOfWriting { get; private set; }

    /// <returns>Whether it was written.</returns>
    public bool Guard(Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (Exception exception)
        {
            IsOfWriting = true;
            Raise(exception);
            return false;
        }
    }

    public void Clear()
    {
        state.Report(FaultKind.Storage, "storage", null);
        IsOfWriting = false;
    }

    public void Raise(Exception exception)
    {
        string remedy = exception is NoRoomException or StorageInUseException
            ? ""
            : " Check the disk and the folder's owner, or change storage.directory.";
        state.Report(
            FaultKind.Storage,
            "storage",
            $"Events cannot be saved in {stores.Current.Directory}. {exception.Message.TrimEnd('.')}.{remedy}");
    }
}
