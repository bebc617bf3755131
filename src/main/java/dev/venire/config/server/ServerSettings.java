package dev.venire.config.server;

import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How the server meets its callers.
 *
 * @param open whether it may listen beyond loopback without keys
 * @param drainTimeout how long work under way may take to finish, at shutdown
 * @param maxConnectionAge when an HTTP/2 client is asked to connect again, and so to find new replicas
 */
public record ServerSettings(
        boolean open,
        @Nullable Tls tls,
        Duration drainTimeout,
        @Nullable Duration maxConnectionAge) {
    /** PEM files. */
    public record Tls(Path certificate, Path key) {}

    private enum Auth {
        KEYS,
        NONE
    }

    public static ServerSettings read(Section root, Path folder) {
        Section tls = root.section("tls");
        boolean secure = tls.get("certificate").isPresent() || tls.get("key").isPresent();
        return new ServerSettings(
                root.get("auth").map(setting -> setting.choice(Auth.class)).orElse(Auth.KEYS) == Auth.NONE,
                secure
                        ? new Tls(
                                tls.require("certificate").path(folder),
                                tls.require("key").path(folder))
                        : null,
                root.get("drain-timeout").map(Setting::duration).orElse(Duration.ofSeconds(20)),
                root.get("max-connection-age").map(Setting::positiveDuration).orElse(null));
    }
}
