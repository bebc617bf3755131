package dev.venire.app.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.venire.testing.Fixtures;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeGroupRequest;
import dev.venire.v1.GradingServiceGrpc;
import io.opentelemetry.proto.trace.v1.Span;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * Nothing of the build is frozen into the program. A native binary keeps whatever a static initialiser saw on the build
 * machine, so these tests compare two launches that differ in their cores, heap, folder and environment.
 */
@EnabledOnOs(value = OS.LINUX, disabledReason = "needs taskset and /proc")
class SeparateLaunchesIT {
    private static final int CORES = Runtime.getRuntime().availableProcessors();

    @AutoClose
    private static Launch small;

    @AutoClose
    private static Launch large;

    /** A server, with the first grade that it made and the time just before that. */
    private record Launch(VenireProcess server, SpanCollector collector, Instant before, Grade firstGrade)
            implements AutoCloseable {
        /** The folder holds a contract, which is met by its name. The collector is named only in the environment. */
        static Launch of(List<String> wrapper, Path folder, String heap) throws IOException {
            String name = folder.getFileName().toString();
            Fixtures.write(folder.resolve("venire.yaml"), "contracts: contracts");
            Fixtures.write(
                    folder.resolve("contracts/" + name + ".yaml"),
                    "criteria: [{id: a, contains: {text: " + name + "}}]");
            SpanCollector collector = new SpanCollector();
            Map<String, String> environment = Map.of(
                    "JAVA_OPTS",
                    "-Xmx" + heap,
                    "VENIRE_OTLP",
                    collector.url(),
                    "QUARKUS_OTEL_BSP_SCHEDULE_DELAY",
                    "100ms");
            VenireProcess server = new VenireProcess(
                            wrapper, folder, environment, "serve", "--host", "localhost", "--port", "0")
                    .awaitListening();
            Instant before = Instant.now();
            try {
                return new Launch(
                        server,
                        collector,
                        before,
                        GradingServiceGrpc.newBlockingStub(server.channel())
                                .grade(Fixtures.parse(
                                        "{'contract_name':'%1$s','submission':{'text':'%1$s'}}".formatted(name))));
            } catch (RuntimeException e) {
                server.close();
                throw e;
            }
        }

        Span firstSpan() throws IOException {
            await().atMost(Duration.ofMinutes(1)).until(() -> !collector.spans().isEmpty());
            return collector.spans().get(0);
        }

        /** Linux keeps 15 characters of a thread's name: the first ones on the JVM, and the last in a native binary. */
        long eventLoops() throws IOException {
            try (Stream<Path> threads =
                    Files.list(Path.of("/proc/" + server.process().pid() + "/task"))) {
                return threads.filter(Launch::isEventLoop).count();
            }
        }

        private static boolean isEventLoop(Path thread) {
            try {
                return Files.readString(thread.resolve("comm")).matches("(?s)vert.x-eventloo.*|.*loop-thread-.*");
            } catch (IOException threadHasEnded) {
                return false;
            }
        }

        @Override
        public void close() {
            server.close();
            collector.close();
        }
    }

    @BeforeAll
    static void launchBoth(@TempDir Path folder) throws IOException {
        String allowed = Files.readString(Path.of("/proc/self/status"));
        String firstCore = allowed.replaceFirst("(?s).*Cpus_allowed_list:\\s*(\\d+).*", "$1");
        small = Launch.of(List.of("taskset", "--cpu-list", firstCore), folder.resolve("small"), "96m");
        large = Launch.of(List.of(), folder.resolve("large"), "512m");
    }

    @Test
    void eachReadsItsOwnWorkingDirectory() {
        assertThat(List.of(small.firstGrade(), large.firstGrade()))
                .allMatch(Grade::getPassed)
                .extracting(Grade::getContractHash)
                .doesNotHaveDuplicates();
    }

    @Test
    void theirFirstIdsDiffer() throws Exception {
        assertThat(small.firstGrade().getRequestId())
                .isNotEqualTo(large.firstGrade().getRequestId());
        assertThat(small.firstSpan().getTraceId())
                .isNotEqualTo(large.firstSpan().getTraceId());
        assertThat(small.firstSpan().getSpanId()).isNotEqualTo(large.firstSpan().getSpanId());
    }

    @Test
    void timesAreThoseOfTheRun() throws Exception {
        Instant traced = Instant.ofEpochSecond(0, large.firstSpan().getStartTimeUnixNano());
        Instant started = Instant.ofEpochSecond((long) large.server().metric("process_start_time_seconds"));

        assertThat(traced).isBetween(large.before().minusSeconds(1), Instant.now());
        assertThat(started).isBetween(small.before().minusSeconds(1), large.before());
    }

    @Test
    void theAdmissionLimitFollowsTheHeap() {
        GradeGroupRequest.Builder group = GradeGroupRequest.newBuilder();
        IntStream.range(0, 100)
                .forEach(i -> group.getContractBuilder()
                        .addCriteriaBuilder()
                        .setId("c" + i)
                        .getValidJsonBuilder());
        IntStream.range(0, 1_800).forEach(i -> group.addSubmissionsBuilder().setText("1"));

        assertThatThrownBy(
                        () -> GradingServiceGrpc.newBlockingStub(small.server().channel())
                                .gradeGroup(group.build()))
                .hasMessageContaining("more than this server's admission.max-megabytes");
        assertThat(GradingServiceGrpc.newBlockingStub(large.server().channel())
                        .gradeGroup(group.build())
                        .getGradesCount())
                .isEqualTo(1_800);
    }

    @Test
    void eventLoopsFollowTheCores() throws Exception {
        assertThat(small.eventLoops()).isEqualTo(1);
        assertThat(large.eventLoops()).isEqualTo(CORES);
        assertThat(small.server().metric("system_cpu_count")).isEqualTo(1);
    }
}
