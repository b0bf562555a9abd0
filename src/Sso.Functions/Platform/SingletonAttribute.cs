namespace Sso.Functions.Platform;

/// <summary>Marks a class that start-up registers once for the life of the process.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SingletonAttribute : Attribute;
