package dev.venire.bench;

import com.google.common.base.Splitter;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A program to measure: a checkout's launcher, which runs the jar on the JVM, or the native binary. */
record Build(Path program, boolean isNative) {
    static final Build JVM = ofCheckout(Path.of("."));

    private static final Path NATIVE_FOLDER = Path.of("target/native-sources");

    /** The launcher builds its checkout first if necessary. */
    static Build ofCheckout(Path checkout) {
        return new Build(checkout.resolve("venire"), false);
    }

    /** The jar, and then the native binary if there is one. */
    static List<Build> available() throws IOException {
        List<Build> builds = new ArrayList<>(List.of(JVM));
        nativeBinary().ifPresent(builds::add);
        return builds;
    }

    /** The binary that {@code -Dnative} names, or else the one that {@code scripts/native} left. */
    static Optional<Build> nativeBinary() throws IOException {
        String given = System.getProperty("native");
        if (given != null) {
            return Optional.of(new Build(Path.of(given), true));
        }
        if (Files.isDirectory(NATIVE_FOLDER)) {
            try (DirectoryStream<Path> binaries = Files.newDirectoryStream(NATIVE_FOLDER, "*-runner")) {
                for (Path binary : binaries) {
                    return Optional.of(new Build(binary, true));
                }
            }
        }
        return Optional.empty();
    }

    /** Prepares a command to run on the first core. The options are for the JVM, or for the binary's own runtime. */
    ProcessBuilder command(String options, String... arguments) {
        List<String> command = new ArrayList<>(List.of(program.toString()));
        if (isNative) {
            Splitter.on(' ').omitEmptyStrings().split(options).forEach(command::add);
        }
        command.addAll(List.of(arguments));
        ProcessBuilder builder = PinnedServer.command(command);
        if (!isNative) {
            builder.environment().merge("JAVA_OPTS", options, (inherited, given) -> given + " " + inherited);
        }
        return builder;
    }

    @Override
    public String toString() {
        return isNative ? "native" : "JVM";
    }
}
