package dev.venire.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.regex.Pattern;

/** The garbage collector's pauses, read from a server's log. The JVM and the native binary log them almost alike. */
record GcLog(Build build, PinnedServer server) {
    private static final Pattern PAUSE = Pattern.compile("Pause (.*) [\\d.]+M->(\\d+)[\\d.]*M\\S* ([\\d.]+)ms");

    private record Pause(String kind, long megabytesAfter, double millis) {}

    /** The option that writes the pauses to standard error. */
    static String option(Build build) {
        return build.isNative() ? "-XX:+PrintGC" : "-Xlog:gc:stderr";
    }

    static boolean isGcLine(String line) {
        return line.matches("\\[[\\d.]+s\\].*");
    }

    /** The heap's size after the last full collection. Only the JVM can be asked for one, so it is asked first. */
    long liveMegabytes() throws IOException, InterruptedException {
        if (!build.isNative()) {
            String jcmd = System.getProperty("java.home") + "/bin/jcmd";
            Process collection = new ProcessBuilder(jcmd, "" + server.process.pid(), "GC.run")
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .start();
            assertThat(collection.waitFor()).isZero();
        }
        return pauses().stream()
                .filter(pause -> pause.kind().startsWith("Full"))
                .reduce((earlier, later) -> later)
                .orElseThrow()
                .megabytesAfter();
    }

    /** Leaves out the collections that {@link #liveMegabytes} asked for. */
    DoubleSummaryStatistics pauseMillis() throws IOException {
        return pauses().stream()
                .filter(pause -> !pause.kind().contains("Diagnostic Command"))
                .mapToDouble(Pause::millis)
                .summaryStatistics();
    }

    private List<Pause> pauses() throws IOException {
        return PAUSE.matcher(Files.readString(server.log))
                .results()
                .map(found ->
                        new Pause(found.group(1), Long.parseLong(found.group(2)), Double.parseDouble(found.group(3))))
                .toList();
    }
}
