using Azure.Core;
using Azure.Identity;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Sso.Functions.Platform.Keys;
using Sso.Functions.Platform.Mail;

namespace Sso.Functions.Hosting;

/// <summary>The outside services that settings choose. Each method throws <see cref="SettingsException"/> when its own are missing.</summary>
public static class AzureServices
{
    public static IServiceCollection AddKeyVault(this IServiceCollection services, SsoSettings settings) => settings.KeyVault.Uri is null
        ? throw new SettingsException("Sso__KeyVault__Uri must be set: it names the vault that signs tokens.")
        : services.AddManagedIdentity(settings).AddSingleton<IKeyRing, VaultKeyRing>();

    public static IServiceCollection AddMailSender(this IServiceCollection services, SsoSettings settings) => settings.Mail switch
    {
        { From: { } from, SmtpUrl: { } server } => services.AddSingleton<IMailSender>(_ => new SmtpSender(server, from)),
        { From: { } from, AcsEndpoint: { } endpoint, AcsAccessKey: { } key } =>
            services.AddSingleton<IMailSender>(provider => new AcsSender(endpoint, from, key, provider.GetRequiredService<TimeProvider>())),
        { From: { } from, AcsEndpoint: { Scheme: "https" } endpoint } => services.AddManagedIdentity(settings)
            .AddSingleton<IMailSender>(provider => new AcsSender(endpoint, from, provider.GetRequiredService<TokenCredential>())),
        { AcsEndpoint: not null } => throw new SettingsException("Sso__Mail__AcsAccessKey must be set: no token is sent over plain HTTP."),
        _ => throw new SettingsException("Sso__Mail__SmtpUrl or Sso__Mail__AcsEndpoint must be set: nobody can sign in without mail."),
    };

    /// <summary>The credential is made when something first asks for it, so settings that need none never reach for one.</summary>
    public static IServiceCollection AddManagedIdentity(this IServiceCollection services, SsoSettings settings)
    {
        services.TryAddSingleton<TokenCredential>(_ => ManagedIdentity(settings.ManagedIdentityClientId));
        return services;
    }

    private static ManagedIdentityCredential ManagedIdentity(string? clientId)
    {
        // Azure Functions sets both. Without them the SDK would turn to the metadata address of whatever machine this is.
        if (Environment.GetEnvironmentVariable("IDENTITY_ENDPOINT") is null or ""
            || Environment.GetEnvironmentVariable("IDENTITY_HEADER") is null or "")
        {
            throw new SettingsException("IDENTITY_ENDPOINT and IDENTITY_HEADER are not set: the app has no managed identity.");
        }

        var id = clientId is null ? ManagedIdentityId.SystemAssigned : ManagedIdentityId.FromUserAssignedClientId(clientId);
        // Storage calls wait for this token, so it must fail as quickly as they do.
        return new(new ManagedIdentityCredentialOptions(id) { Retry = { NetworkTimeout = TimeSpan.FromSeconds(4), MaxRetries = 1 } });
    }
}
