package dev.venire.support.network;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.base.Splitter;
import dev.venire.support.files.TextFile;
import dev.venire.support.input.InvalidInputException;
import io.vertx.core.net.TrustOptions;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/**
 * The certificate authorities that outgoing TLS trusts: the JVM's own, and those in the PEM files that
 * {@code SSL_CERT_FILE} and {@code SSL_CERT_DIR} name.
 *
 * <p>A variable that cannot be used gives a warning and not an error. It is often set for other programs, and going
 * without it can only make fewer servers trusted.
 */
public final class TrustedAuthorities {
    /** Only the JVM's own authorities. */
    public static final TrustedAuthorities DEFAULT = new TrustedAuthorities(null, List.of());

    private static final Pattern PEM_CERTIFICATE =
            Pattern.compile("-----BEGIN ((?:TRUSTED |X509 )?CERTIFICATE)-----[^-]*-----END \\1-----");
    /** The names of certificates in a folder, which include the links that {@code openssl rehash} makes. */
    private static final Pattern CERTIFICATE_FILE = Pattern.compile(".*\\.(pem|crt|cer)|\\p{XDigit}{8}\\.\\d+");

    private final @Nullable TrustManagerFactory trust;
    private final List<String> warnings;

    private TrustedAuthorities(@Nullable TrustManagerFactory trust, List<String> warnings) {
        this.trust = trust;
        this.warnings = warnings;
    }

    /** Reads the files, so it must not be called on an event loop. */
    public static TrustedAuthorities fromEnvironment(Map<String, String> environment) {
        Set<Certificate> added = new HashSet<>();
        List<String> warnings = new ArrayList<>();
        String file = environment.getOrDefault("SSL_CERT_FILE", "").strip();
        if (!file.isEmpty()) {
            addFile("SSL_CERT_FILE", Path.of(file), added, warnings);
        }
        Splitter.on(File.pathSeparatorChar)
                .trimResults()
                .omitEmptyStrings()
                .split(environment.getOrDefault("SSL_CERT_DIR", ""))
                .forEach(folder -> addFolder(Path.of(folder), added, warnings));
        return new TrustedAuthorities(added.isEmpty() ? null : trustingDefaultsAnd(added), List.copyOf(warnings));
    }

    /** What the variables name and could not be read. */
    public List<String> warnings() {
        return warnings;
    }

    /** The options for a Vert.x client, or empty if its defaults are right. */
    public Optional<TrustOptions> trustOptions() {
        return Optional.ofNullable(trust).map(TrustOptions::wrap);
    }

    /** The context for one of the JDK's clients. */
    public SSLContext sslContext() {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust == null ? null : trust.getTrustManagers(), null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("TLS cannot be set up", e);
        }
    }

    private static void addFolder(Path folder, Set<Certificate> added, List<String> warnings) {
        try (Stream<Path> files = Files.list(folder)) {
            files.filter(file -> CERTIFICATE_FILE
                            .matcher(file.getFileName().toString())
                            .matches())
                    .filter(Files::isRegularFile)
                    .filter(Files::isReadable)
                    .forEach(file -> addFile("SSL_CERT_DIR", file, added, warnings));
        } catch (IOException e) {
            warnings.add("SSL_CERT_DIR: " + folder + ": is not a folder that can be read, so it adds no authority");
        }
    }

    /** Each block is parsed by itself, so that a key or a damaged block in a bundle does not hide the rest. */
    private static void addFile(String variable, Path file, Set<Certificate> added, List<String> warnings) {
        List<Optional<Certificate>> blocks;
        try {
            blocks = PEM_CERTIFICATE
                    .matcher(TextFile.read(file))
                    .results()
                    .map(TrustedAuthorities::parse)
                    .toList();
        } catch (InvalidInputException e) {
            warnings.add(variable + ": " + e.getMessage() + ", so it adds no authority");
            return;
        }
        blocks.forEach(block -> block.ifPresent(added::add));
        long damaged = blocks.stream().filter(Optional::isEmpty).count();
        if (blocks.isEmpty()) {
            warnings.add(variable + ": " + file + ": holds no PEM certificate, so it adds no authority");
        } else if (damaged > 0) {
            warnings.add("%s: %s: %d of its %d certificates cannot be read, and are not trusted"
                    .formatted(variable, file, damaged, blocks.size()));
        }
    }

    private static Optional<Certificate> parse(MatchResult block) {
        // A bundle that was pasted into YAML is often indented.
        String pem = block.group().replaceAll("\\s*\\n\\s*", "\n");
        try {
            return Optional.of(CertificateFactory.getInstance("X.509")
                    .generateCertificate(new ByteArrayInputStream(pem.getBytes(US_ASCII))));
        } catch (CertificateException e) {
            return Optional.empty();
        }
    }

    private static TrustManagerFactory trustingDefaultsAnd(Set<Certificate> added) {
        try {
            X509TrustManager defaults = (X509TrustManager) trusting(null).getTrustManagers()[0];
            Set<Certificate> all = new HashSet<>(added);
            all.addAll(List.of(defaults.getAcceptedIssuers()));
            KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
            store.load(null, null);
            for (Certificate certificate : all) {
                store.setCertificateEntry("authority " + store.size(), certificate);
            }
            return trusting(store);
        } catch (IOException | GeneralSecurityException e) {
            throw new InvalidInputException("javax.net.ssl.trustStore", "cannot be read: " + e.getMessage());
        }
    }

    /** No store means the JVM's own, which {@code javax.net.ssl.trustStore} may name. */
    private static TrustManagerFactory trusting(@Nullable KeyStore store) throws GeneralSecurityException {
        TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        factory.init(store);
        return factory;
    }
}
