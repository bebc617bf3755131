package dev.venire.app.server;

import dev.venire.config.server.PostgresSettings;
import dev.venire.store.database.Database;
import dev.venire.store.database.PostgresPooler;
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
 * Supplies the options for each new connection. With {@code sslmode=prefer}, Vert.x abandons a socket on which TLS was
 * declined without closing it. That holds a PostgreSQL process for a minute, and can delay its restart by as long. So
 * until the server has offered TLS, this class asks it first on a socket that it does close.
 */
final class PostgresConnectOptions implements Supplier<Future<SqlConnectOptions>> {
    private static final int CONNECT_TIMEOUT_SECONDS = 5;

    /** Without this timeout, a connection whose server has vanished would stay out of the pool for hours. */
    private static final int READ_TIMEOUT_SECONDS = 60;

    /**
     * The code of PostgreSQL's SSLRequest message, which follows the message's length. The server answers with one
     * letter.
     */
    private static final int SSL_REQUEST = 80877103;

    private final PgConnectOptions configured;
    private final NetClient probeClient;
    private volatile boolean tlsOffered;

    PostgresConnectOptions(Vertx vertx, PostgresSettings settings, PostgresPooler pooler) {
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
                .addProperty("application_name", "venire");
        if (pooler == PostgresPooler.NONE) {
            configured
                    .setCachePreparedStatements(true)
                    .addProperty("statement_timeout", String.valueOf(Database.TIMEOUT.toMillis()));
        } else {
            // PgBouncer refuses start-up parameters that it does not track. Numbers travel in binary, so none needs
            // this.
            configured.getProperties().remove("extra_float_digits");
        }
        configured.setReadIdleTimeout(READ_TIMEOUT_SECONDS);
        if (settings.verifiesServer()) {
            String root = settings.rootCertificate();
            configured.setTrustOptions(root == null ? jvmTrustStore() : new PemTrustOptions().addCertPath(root));
        }
        probeClient = vertx.createNetClient(new NetClientOptions()
                .setConnectTimeout(CONNECT_TIMEOUT_SECONDS * 1_000)
                .setReadIdleTimeout(CONNECT_TIMEOUT_SECONDS));
    }

    @Override
    public Future<SqlConnectOptions> get() {
        if (tlsOffered || configured.getSslMode() != SslMode.PREFER) {
            return Future.succeededFuture(configured);
        }
        return offersTls().map(offers -> {
            tlsOffered = offers;
            return offers ? configured : new PgConnectOptions(configured).setSslMode(SslMode.DISABLE);
        });
    }

    private Future<Boolean> offersTls() {
        return probeClient
                .connect(configured.getPort(), configured.getHost())
                .compose(socket -> Future.<Boolean>future(answer -> socket.exceptionHandler(answer::tryFail)
                                .closeHandler(closed -> answer.tryFail("it did not say whether it takes TLS"))
                                .handler(letter -> answer.tryComplete(letter.getByte(0) == 'S'))
                                .write(Buffer.buffer().appendInt(8).appendInt(SSL_REQUEST)))
                        .andThen(either -> socket.close()));
    }

    private static TrustOptions jvmTrustStore() {
        try {
            TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            factory.init((KeyStore) null);
            return TrustOptions.wrap(factory);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("the JVM's trust store cannot be read", e);
        }
    }
}
