namespace Sso.Local.Machine;

/// <summary>Something that the person starting the tool can put right. Its message is all that they see.</summary>
public sealed class StartupException(string message, Exception? cause = null) : Exception(message, cause);
