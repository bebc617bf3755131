package dev.venire.config.server;

import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The settings for accepting and closing client connections.
 *
 * @param authDisabled whether the server may listen on an address other than loopback without API keys
 * @param drainTimeout how long work in progress may take to finish at shutdown
 * @param maxConnectionAge the age at which an HTTP/2 client is asked to reconnect, so that it finds new replicas
 */
public record ServerSettings(
        boolean authDisabled,
        @Nullable Tls tls,
        Duration drainTimeout,
        @Nullable Duration maxConnectionAge) {
    /** The PEM files of the server's certificate and private key. */
    public record Tls(Path certificate, Path key) {}

    private enum AuthMode {
        KEYS,
        NONE
    }

    public static ServerSettings read(Section root, Path folder) {
        Section tls = root.section("tls");
        boolean tlsEnabled =
                tls.get("certificate").isPresent() || tls.get("key").isPresent();
        return new ServerSettings(
                root.get("auth").map(setting -> setting.choice(AuthMode.class)).orElse(AuthMode.KEYS) == AuthMode.NONE,
                tlsEnabled
                        ? new Tls(
                                tls.require("certificate").path(folder),
                                tls.require("key").path(folder))
                        : null,
                root.get("drain-timeout").map(Setting::duration).orElse(Duration.ofSeconds(20)),
                root.get("max-connection-age").map(Setting::positiveDuration).orElse(null));
    }
}
