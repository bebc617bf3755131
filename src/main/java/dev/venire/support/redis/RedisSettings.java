package dev.venire.support.redis;

import com.google.common.net.HostAndPort;
import io.vertx.core.net.TrustOptions;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where to look for Redis, and how to log in.
 *
 * @param seeds the servers to ask first, which say themselves whether they are sentinels or nodes of a cluster
 * @param masterName the primary to ask a sentinel for, or null if it watches only one
 * @param sentinelLogin the login for sentinels, or null if they take the other one or need none
 * @param trust the authorities that TLS trusts, or null for the JVM's
 */
public record RedisSettings(
        List<HostAndPort> seeds,
        boolean tls,
        Login login,
        int database,
        @Nullable String masterName,
        @Nullable Login sentinelLogin,
        @Nullable TrustOptions trust) {

    /** An ACL user, or the default user if the name is empty. Without a password, no login is sent. */
    public record Login(String user, @Nullable String password) {
        public static final Login NONE = new Login("", null);

        @Override
        public String toString() {
            return "Login[" + user + "]";
        }
    }

    public RedisSettings withSeeds(List<HostAndPort> newSeeds) {
        return new RedisSettings(newSeeds, tls, login, database, masterName, sentinelLogin, trust);
    }

    public RedisSettings withTrust(@Nullable TrustOptions newTrust) {
        return new RedisSettings(seeds, tls, login, database, masterName, sentinelLogin, newTrust);
    }
}
