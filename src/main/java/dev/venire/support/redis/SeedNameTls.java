package dev.venire.support.redis;

import io.netty.handler.ssl.DelegatingSslContext;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslProvider;
import io.vertx.core.net.JdkSSLEngineOptions;
import io.vertx.core.spi.tls.DefaultSslContextFactory;
import io.vertx.core.spi.tls.SslContextFactory;
import java.util.List;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;

/**
 * TLS to a node that was announced by its IP address, while its certificate may have only the host name that the user
 * wrote. That name is sent as the server name, and the JDK then accepts a certificate for either the name or the
 * address.
 */
final class SeedNameTls extends JdkSSLEngineOptions {
    private final String name;

    SeedNameTls(String name) {
        this.name = name;
    }

    @Override
    public JdkSSLEngineOptions copy() {
        return new SeedNameTls(name);
    }

    @Override
    public SslContextFactory sslContextFactory() {
        return new DefaultSslContextFactory(SslProvider.JDK, false) {
            @Override
            public SslContext create() throws SSLException {
                return withServerName(super.create());
            }
        };
    }

    private SslContext withServerName(SslContext context) {
        return new DelegatingSslContext(context) {
            @Override
            protected void initEngine(SSLEngine engine) {
                SSLParameters parameters = engine.getSSLParameters();
                parameters.setServerNames(List.of(new SNIHostName(name)));
                engine.setSSLParameters(parameters);
            }
        };
    }
}
