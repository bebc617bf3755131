package dev.venire.config;

import dev.venire.config.policy.JurySettings;
import dev.venire.config.policy.PolicySettings;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.ProviderSettings;
import dev.venire.config.provider.SpendingSettings;
import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import dev.venire.config.server.AdmissionSettings;
import dev.venire.config.server.CacheSettings;
import dev.venire.config.server.PostgresSettings;
import dev.venire.config.server.RedisUrl;
import dev.venire.config.server.ServerSettings;
import dev.venire.support.redis.RedisSettings;
import java.net.URI;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All the settings of the configuration file, parsed and validated. Each section has its own record, whose {@code read}
 * method is the place to add a setting.
 *
 * @param contractsFolder the folder of named contracts
 * @param minReplicas the minimum number of replicas to assume when Redis cannot supply the count
 * @param otlpEndpoint the endpoint to which OpenTelemetry traces are sent
 */
public record Configuration(
        Map<String, ProviderSettings> providers,
        Map<String, JudgeSettings> judges,
        Map<String, PolicySettings> policies,
        @Nullable Path contractsFolder,
        AdmissionSettings admission,
        CacheSettings cache,
        SpendingSettings spendingCap,
        @Nullable RedisSettings redis,
        int minReplicas,
        @Nullable URI otlpEndpoint,
        @Nullable PostgresSettings postgres,
        ServerSettings server) {

    public Configuration withPolicies(Map<String, PolicySettings> newPolicies) {
        return new Configuration(
                providers,
                judges,
                newPolicies,
                contractsFolder,
                admission,
                cache,
                spendingCap,
                redis,
                minReplicas,
                otlpEndpoint,
                postgres,
                server);
    }

    public Configuration withoutTls() {
        return new Configuration(
                providers,
                judges,
                policies,
                contractsFolder,
                admission,
                cache,
                spendingCap,
                redis,
                minReplicas,
                otlpEndpoint,
                postgres,
                new ServerSettings(server.authDisabled(), null, server.drainTimeout(), server.maxConnectionAge()));
    }

    static Configuration read(Section root, Path folder) {
        Map<String, ProviderSettings> providers =
                root.namedSections("providers", (name, provider) -> ProviderSettings.read(name, provider, folder));
        Map<String, JudgeSettings> judges =
                root.namedSections("judges", (name, judge) -> JudgeSettings.read(name, judge, providers));
        Map<String, JurySettings> juries = JurySettings.readAll(root.section("juries"), judges);
        Configuration configuration = new Configuration(
                providers,
                judges,
                root.namedSections(
                        "policies", (name, policy) -> PolicySettings.read(name, policy, juries, judges, folder)),
                root.get("contracts").map(setting -> setting.path(folder)).orElse(null),
                AdmissionSettings.read(root.section("admission")),
                CacheSettings.read(root.section("cache")),
                SpendingSettings.read(root.section("spending-cap"), judges.values()),
                root.get("redis").map(RedisUrl::read).orElse(null),
                root.get("replicas").map(Setting::positiveInteger).orElse(1),
                root.get("otlp").map(setting -> setting.url("http", "https")).orElse(null),
                PostgresSettings.read(root).orElse(null),
                ServerSettings.read(root, folder));
        root.rejectUnknownKeys();
        return configuration;
    }
}
