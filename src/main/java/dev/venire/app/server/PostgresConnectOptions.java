package dev.venire.app.server;

import dev.venire.config.server.PostgresSettings;
import dev.venire.store.database.Database;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.core.net.TrustOptions;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.SslMode;
import io.vertx.sqlclient.SqlConnectOptions;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.function.Supplier;
import javax.net.ssl.TrustManagerFactory;

/**
 * How the pool makes its next connection. Under {@code prefer}, Vert.x abandons without closing each socket on which
 * TLS was declined. That holds a process of PostgreSQL for a minute, and can delay its restart as long. So until
 * the server has offered TLS, it is asked here first.
 */
final class PostgresConnectOptions implements Supplier<Future<SqlConnectOptions>> {
    private static final int CONNECT_TIMEOUT_SECONDS = 5;

    /** A connection whose server has vanished would otherwise stay out of the pool for hours. */
    private static final int MAX_SILENCE_SECONDS = 60;

    /** The protocol's SSLRequest is its own length and this code. The answer is one letter. */
    private static final int SSL_REQUEST = 80877103;

    private final PgConnectOptions configured;
    private final NetClient asker;
    private volatile boolean offered;

    PostgresConnectOptions(Vertx vertx, PostgresSettings settings) {
        configured = new PgConnectOptions()
                .setHost(settings.host())
                .setPort(settings.port())
                .setDatabase(settings.database())
                .setUser(settings.user())
                .setPassword(settings.password().reveal())
                .setSslMode(SslMode.of(settings.sslMode()))
                .setTrustAll(!settings.verifiesServer())
                .setHostnameVerificationAlgorithm(settings.sslMode().equals("verify-full") ? "HTTPS" : "")
                .setConnectTimeout(CONNECT_TIMEOUT_SECONDS * 1_000)
                .setCachePreparedStatements(true)
                .addProperty("application_name", "venire")
                .addProperty("statement_timeout", String.valueOf(Database.TIMEOUT.toMillis()));
        configured.setReadIdleTimeout(MAX_SILENCE_SECONDS);
        if (settings.verifiesServer()) {
            String root = settings.rootCertificate();
            configured.setTrustOptions(root == null ? jvmAuthorities() : new PemTrustOptions().addCertPath(root));
        }
        asker = vertx.createNetClient(new NetClientOptions()
                .setConnectTimeout(CONNECT_TIMEOUT_SECONDS * 1_000)
                .setReadIdleTimeout(CONNECT_TIMEOUT_SECONDS));
    }

    @Override
    public Future<SqlConnectOptions> get() {
        if (offered || configured.getSslMode() != SslMode.PREFER) {
            return Future.succeededFuture(configured);
        }
        return offersTls().map(yes -> {
            offered = yes;
            return yes ? configured : new PgConnectOptions(configured).setSslMode(SslMode.DISABLE);
        });
    }

    private Future<Boolean> offersTls() {
        return asker.connect(configured.getPort(), configured.getHost())
                .compose(socket -> Future.<Boolean>future(answer -> socket.exceptionHandler(answer::tryFail)
                                .closeHandler(closed -> answer.tryFail("it did not say whether it takes TLS"))
                                .handler(letter -> answer.tryComplete(letter.getByte(0) == 'S'))
                                .write(Buffer.buffer().appendInt(8).appendInt(SSL_REQUEST)))
                        .andThen(either -> socket.close()));
    }

    private static TrustOptions jvmAuthorities() {
        try {
            TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            factory.init((KeyStore) null);
            return TrustOptions.wrap(factory);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("the JVM's trust store cannot be read", e);
        }
    }
}
