package dev.venire.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;

/** A certificate authority that no JVM trusts by default. */
public record PrivateAuthority(Path file) {
    private static final String NEW_KEY = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";

    public static PrivateAuthority createIn(Path folder) throws Exception {
        PrivateAuthority authority = new PrivateAuthority(folder.resolve("authority.pem"));
        authority.openssl("req -x509 " + NEW_KEY + " -subj /CN=Authority -keyout authority.key -out authority.pem");
        return authority;
    }

    /** Issues a server's certificate. With a negative number of days, it has expired. */
    public Certificate issue(String host, int days) throws Exception {
        Files.writeString(file.resolveSibling("names"), "subjectAltName=DNS:" + host);
        String name = host + days;
        openssl("req " + NEW_KEY + " -subj /CN=Server -keyout " + name + ".key -out request");
        openssl("x509 -req -in request -CA authority.pem -CAkey authority.key -CAcreateserial -extfile names -days "
                + days + " -out " + name + ".pem");
        return new Certificate(file.resolveSibling(name + ".pem"), file.resolveSibling(name + ".key"));
    }

    private void openssl(String arguments) throws Exception {
        Process openssl = new ProcessBuilder(("openssl " + arguments).split(" "))
                .directory(file.getParent().toFile())
                .start();
        assertThat(openssl.waitFor()).as(arguments).isZero();
    }
}
