package dev.venire.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.net.NetServer;
import io.vertx.core.net.NetServerOptions;
import io.vertx.core.net.PemKeyCertOptions;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A self-signed certificate that is valid for {@code localhost}, but not for {@code 127.0.0.1}. */
public record Certificate(Path file, Path key) {
    private static final String OPENSSL_COMMAND = "openssl req -x509 -newkey %s -nodes -subj /CN=localhost"
            + " -addext subjectAltName=DNS:localhost -keyout key.pem -out certificate.pem";

    public static Certificate generateIn(Path folder) throws Exception {
        return generateIn(folder, "rsa:2048");
    }

    /** The kind of key is given as to OpenSSL's {@code -newkey}. */
    public static Certificate generateIn(Path folder, String kindOfKey) throws Exception {
        Process openssl = new ProcessBuilder(
                        OPENSSL_COMMAND.formatted(kindOfKey).split(" "))
                .directory(folder.toFile())
                .start();
        assertThat(openssl.waitFor()).isZero();
        return new Certificate(folder.resolve("certificate.pem"), folder.resolve("key.pem"));
    }

    /** Writes a trust store with only this certificate, and returns the options that make a JVM use it. */
    public String javaOptions() throws Exception {
        Path path = file.resolveSibling("trust.p12");
        try (OutputStream out = Files.newOutputStream(path)) {
            trustStore().store(out, "secret".toCharArray());
        }
        return "-Djavax.net.ssl.trustStore=" + path + " -Djavax.net.ssl.trustStorePassword=secret";
    }

    /** A client's TLS settings that trust only this certificate. */
    public SSLContext clientContext() throws Exception {
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(trustStore());
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        return context;
    }

    /** Starts a proxy that accepts TLS and forwards to a plain port on loopback. */
    public NetServer startTlsProxy(int port) {
        PemKeyCertOptions pair =
                new PemKeyCertOptions().setCertPath(file.toString()).setKeyPath(key.toString());
        return TcpRelay.start(new NetServerOptions().setSsl(true).setKeyCertOptions(pair), () -> port);
    }

    private KeyStore trustStore() throws Exception {
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        try (InputStream in = Files.newInputStream(file)) {
            store.setCertificateEntry(
                    "test", CertificateFactory.getInstance("X.509").generateCertificate(in));
        }
        return store;
    }
}
