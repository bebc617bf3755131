package dev.venire.config.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.venire.config.reader.Secret;
import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import dev.venire.support.input.UnknownNames;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The connection to PostgreSQL, and the rules for storing grades in it.
 *
 * @param sslMode as in libpq, where {@code require} with a root certificate means {@code verify-ca}
 * @param rootCertificate the PEM file that the server's certificate is checked against
 * @param assumePooler whether to work as if behind a pooler even when none is detected
 * @param connections the size of the connection pool
 * @param bestEffortTraces whether a grade is returned without waiting for its trace to be stored
 * @param retention how long grades and finished batches are kept, or null to keep them forever
 */
public record PostgresSettings(
        String host,
        int port,
        String database,
        String user,
        Secret password,
        String sslMode,
        @Nullable String rootCertificate,
        boolean assumePooler,
        int connections,
        boolean bestEffortTraces,
        @Nullable Duration retention) {
    private static final Pattern AUTHORITY =
            Pattern.compile("(?<user>[^:@]+)(?::(?<password>.*))?@(?<host>[\\w.-]+|\\[.+])(?::(?<port>\\d+))?");
    private static final List<String> PARAMETERS = List.of("sslmode", "sslrootcert", "pgbouncer");
    private static final List<String> SSL_MODES = List.of("disable", "prefer", "require", "verify-ca", "verify-full");

    private enum TraceMode {
        REQUIRED,
        BEST_EFFORT
    }

    /** Reads {@code postgres} and its related top-level keys. The result is empty if no database is configured. */
    public static Optional<PostgresSettings> read(Section root) {
        boolean bestEffort = root.get("traces")
                        .map(setting -> setting.choice(TraceMode.class))
                        .orElse(TraceMode.REQUIRED)
                == TraceMode.BEST_EFFORT;
        Duration retention =
                root.get("retention").map(Setting::positiveDuration).orElse(null);
        int connections = root.get("postgres-connections")
                .map(setting -> setting.integer(2, 1_000))
                .orElse(10);
        Optional<String> password = root.get("postgres-password").map(Setting::text);
        return root.get("postgres").map(setting -> {
            URI url = setting.url("postgresql", "postgres");
            Matcher parts = AUTHORITY.matcher(url.getRawAuthority());
            if (!parts.matches() || url.getPath().length() < 2) {
                throw setting.invalid("must be a URL such as postgresql://user@host:5432/database");
            }
            Map<String, String> parameters = UrlParts.parameters(setting, url.getRawQuery(), PARAMETERS);
            return new PostgresSettings(
                    parts.group("host"),
                    Integer.parseInt(requireNonNullElse(parts.group("port"), "5432")),
                    url.getPath().substring(1),
                    UrlParts.decode(setting, parts.group("user")),
                    new Secret(
                            password.orElse(UrlParts.decode(setting, requireNonNullElse(parts.group("password"), "")))),
                    sslMode(setting, parameters),
                    parameters.get("sslrootcert"),
                    assumePooler(setting, parameters),
                    connections,
                    bestEffort,
                    retention);
        });
    }

    /**
     * The URL that schema migrations connect to, without named statements, which a pooler would lose. It contains the
     * password, so it must not be logged.
     */
    public String jdbcUrl() {
        String trustParameter = rootCertificate == null
                ? "&sslfactory=org.postgresql.ssl.DefaultJavaSSLFactory"
                : "&sslrootcert=" + encode(rootCertificate);
        return "jdbc:postgresql://%s:%d/%s?user=%s&password=%s&prepareThreshold=0&sslmode=%s%s"
                .formatted(
                        host,
                        port,
                        encode(database),
                        encode(user),
                        encode(password.reveal()),
                        sslMode,
                        verifiesServer() ? trustParameter : "");
    }

    public boolean verifiesServer() {
        return sslMode.startsWith("verify");
    }

    private static boolean assumePooler(Setting setting, Map<String, String> parameters) {
        String value = parameters.getOrDefault("pgbouncer", "false");
        if (!value.matches("true|false")) {
            throw setting.invalid("the parameter pgbouncer must be true or false");
        }
        return value.equals("true");
    }

    private static String sslMode(Setting setting, Map<String, String> parameters) {
        String sslMode = parameters.getOrDefault("sslmode", "prefer");
        if (!SSL_MODES.contains(sslMode)) {
            throw setting.invalid(UnknownNames.message("sslmode", sslMode, SSL_MODES));
        }
        return sslMode.equals("require") && parameters.containsKey("sslrootcert") ? "verify-ca" : sslMode;
    }

    private static String encode(String part) {
        return URLEncoder.encode(part, UTF_8);
    }
}
