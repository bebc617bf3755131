package dev.venire.app.cli.grade;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.venire.testing.Fixtures;
import dev.venire.testing.Program;
import dev.venire.testing.VenireProcess;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import jdk.jfr.consumer.RecordingFile;

/** Counts how many times a command reads its input, from the file reads that Java Flight Recorder sees in it. */
final class InputPasses {
    static final int ROWS = 400;

    private static final String RECORD_FILE_READS = "-XX:StartFlightRecording:filename=reads.jfr,settings=none,"
            + "+jdk.FileRead#enabled=true,+jdk.FileRead#threshold=0ms";

    private InputPasses() {}

    /** Writes so many rows of 4 KB that the few which are read to detect the format are a small part of a pass. */
    static Path writeInput(Path file, String header, String rowFormat) {
        return Fixtures.write(
                file,
                IntStream.range(0, ROWS)
                        .mapToObj(row -> rowFormat.formatted("word ".repeat(800) + row))
                        .collect(Collectors.joining("\n", header, "\n")));
    }

    /**
     * Runs a command in the input's folder, and returns the bytes that it read from the input, divided by the input's
     * size.
     */
    static double count(Path input, Map<String, String> environment, String... arguments) throws Exception {
        assumeFalse(Program.underTest().isNative(), "only HotSpot records file reads");
        Map<String, String> recording = new HashMap<>(environment);
        recording.put("JAVA_OPTS", RECORD_FILE_READS);
        try (VenireProcess command = new VenireProcess(input.getParent(), recording, arguments)) {
            VenireProcess.Result result = command.result();
            assertThat(result.exitCode()).as(result.out() + result.err()).isZero();
        }
        long bytes = RecordingFile.readAllEvents(input.resolveSibling("reads.jfr")).stream()
                .filter(event -> event.getEventType().getName().equals("jdk.FileRead"))
                .filter(read -> String.valueOf(read.getString("path"))
                        .endsWith(input.getFileName().toString()))
                .mapToLong(read -> read.getLong("bytesRead"))
                .sum();
        return (double) bytes / Files.size(input);
    }
}
