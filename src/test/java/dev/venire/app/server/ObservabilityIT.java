package dev.venire.app.server;

import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.STRING;

import com.google.common.util.concurrent.Futures;
import com.google.protobuf.ByteString;
import dev.venire.testing.CommandTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.Grade;
import dev.venire.v1.GradingServiceGrpc;
import io.grpc.Metadata;
import io.grpc.stub.MetadataUtils;
import io.opentelemetry.proto.trace.v1.Span;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What an operator can see: metrics, spans, the log, and the report of {@code check --judges}. */
class ObservabilityIT extends CommandTestBase {
    private static final String KEY = "sk-hush-hush";
    private static final String TRACE_ID = "00112233445566778899aabbccddeeff";
    private static final String CALLER_SPAN_ID = "0123456789abcdef";
    private static final String TEXT = "a private submission";

    @AutoClose
    private final SpanCollector collector = new SpanCollector();

    @Test
    void metricsSpansAndLogsTellWhatHappenedWithoutAKeyOrASubmission() throws Exception {
        write(
                "venire.yaml",
                Fixtures.juries(provider, "api-key-env: KEY") + "spending-cap: {per-day: 50}\notlp: "
                        + collector.url());
        try (VenireProcess server = new VenireProcess(
                        folder, Map.of("KEY", KEY, "QUARKUS_OTEL_BSP_SCHEDULE_DELAY", "100ms"), "serve", "--port", "0")
                .awaitListening()) {
            assertAlertsSeriesStartAtZero(server);
            provider.answers(call -> verdict(Set.of("c1", "c2").contains(call.model()) ? "UNMET" : "MET"));
            server.postMessage("/v1/grade", Fixtures.json(Fixtures.request("", TEXT)), Grade.getDefaultInstance());
            Metadata parent = new Metadata();
            parent.put(
                    Metadata.Key.of("traceparent", Metadata.ASCII_STRING_MARSHALLER),
                    "00-" + TRACE_ID + "-" + CALLER_SPAN_ID + "-01");
            GradingServiceGrpc.newBlockingStub(server.channel())
                    .withInterceptors(MetadataUtils.newAttachHeadersInterceptor(parent))
                    .grade(Fixtures.request("", TEXT));
            provider.answers(call -> FakeProvider.error(401, call.headers().get("authorization") + call.prompt()));
            for (int i = 0; i < 5; i++) {
                server.postMessage(
                        "/v1/grade", Fixtures.json(Fixtures.request("one", TEXT + i)), Grade.getDefaultInstance());
            }

            Map.of(
                            "venire_grades_total{status=\"GRADED\"}",
                            2,
                            "venire_grades_total{status=\"INCOMPLETE\"}",
                            5,
                            "venire_escalations_total",
                            2,
                            "venire_judge_calls_total",
                            8,
                            "venire_cache_hits_total",
                            6,
                            "venire_tokens_total",
                            660,
                            "venire_queue_time_seconds_count",
                            8,
                            "venire_grade_duration_seconds_count",
                            7,
                            "venire_limiter_concurrency",
                            64)
                    .forEach((name, value) ->
                            assertThat(server.metric(name)).as(name).isEqualTo((double) value));
            assertThat(server.metric("venire_cost_usd_total")).isBetween(0.00119, 0.00121);
            assertThat(server.metric("venire_spent_usd{period=\"day\"}")).isBetween(0.00119, 0.00121);
            assertThat(server.metric("venire_spending_cap_usd")).isEqualTo(50);
            assertThat(server.log()).hasLineCount(1).contains("Provider fake cannot work (BAD_KEY)");
            Awaitility.await().atMost(Duration.ofMinutes(1)).untilAsserted(() -> assertSpans(collector.spans()));
            assertThat(server.log() + server.given().when().get("/q/metrics").asString() + collector.text())
                    .doesNotContain(KEY, TEXT);
        }
    }

    /** One grade fills both the slot and admission, so only the refusals can set the two apart. */
    @Test
    void refusalsAreCountedAndAskForMoreReplicas() throws Exception {
        provider.answers(call -> verdict("MET").after(400));
        String configuration = Fixtures.juries(provider, "max-concurrency: 1") + "admission: {max-grades: 1}";
        try (VenireProcess server = VenireProcess.serve(folder, configuration)) {
            var grpc = GradingServiceGrpc.newFutureStub(server.channel());
            Awaitility.await().atMost(Duration.ofMinutes(1)).untilAsserted(() -> {
                Futures.successfulAsList(Stream.generate(UUID::randomUUID)
                                .limit(2)
                                .map(id -> grpc.grade(Fixtures.request("one", id.toString())))
                                .toList())
                        .get();

                double slots = server.metric("venire_saturation{provider=\"fake\",resource=\"slots\"}");
                assertThat(slots).isGreaterThan(0.02);
                assertThat(server.metric("venire_saturation{provider=\"\",resource=\"admission\"}"))
                        .isGreaterThan(3 * slots);
                assertThat(server.metric("venire_replica_demand")).isGreaterThan(3 * slots);
                assertThat(server.metric("venire_saturation{provider=\"\",resource=\"cpu\"}"))
                        .isPositive();
                assertThat(server.metric("venire_errors_total{code=\"RESOURCE_EXHAUSTED\",protocol=\"grpc\"}"))
                        .isPositive();
            });
        }
    }

    /** Prometheus sees no increase in a series' first sample, so an alert would miss the first burst. */
    private static void assertAlertsSeriesStartAtZero(VenireProcess server) {
        assertThat(List.of(
                        "venire_grades_total{status=\"GRADED\"}",
                        "venire_grades_total{status=\"INCOMPLETE\"}",
                        "venire_grades_total{status=\"NOT_ASSESSABLE\"}",
                        "venire_grades_total{status=\"REJECTED\"}",
                        "venire_errors_total{code=\"UNAVAILABLE\",protocol=\"grpc\"}",
                        "venire_errors_total{code=\"INTERNAL\",protocol=\"rest\"}",
                        "venire_breaker_open{judge=\"f3\",provider=\"fake\"}",
                        "venire_dropped_traces_total",
                        "venire_spent_usd"))
                .allSatisfy(series -> assertThat(server.metric(series)).isZero());
    }

    private static void assertSpans(List<Span> spans) {
        assertThat(spans)
                .filteredOn(span -> span.getName().equals("grade"))
                .extracting(span -> attribute(span, "venire.status"))
                .containsExactlyInAnyOrder(
                        "GRADED", "GRADED", "INCOMPLETE", "INCOMPLETE", "INCOMPLETE", "INCOMPLETE", "INCOMPLETE");
        List<Span> calls = children(spans, ByteString.fromHex(CALLER_SPAN_ID));
        assertThat(calls).singleElement().extracting(Span::getName, STRING).endsWith("GradingService/Grade");
        List<Span> grades = children(spans, calls.get(0).getSpanId());
        assertThat(grades).extracting(Span::getName).containsExactly("grade");
        assertThat(children(spans, grades.get(0).getSpanId()))
                .allMatch(vote -> vote.getTraceId().equals(ByteString.fromHex(TRACE_ID)))
                .extracting(vote -> attribute(vote, "venire.judge"))
                .containsExactlyInAnyOrder("c1", "c2", "c3", "c4", "f1", "f2");
    }

    private static List<Span> children(List<Span> spans, ByteString parent) {
        return spans.stream()
                .filter(span -> span.getParentSpanId().equals(parent))
                .toList();
    }

    private static String attribute(Span span, String key) {
        return span.getAttributesList().stream()
                .filter(attribute -> attribute.getKey().equals(key))
                .map(attribute -> attribute.getValue().getStringValue())
                .findAny()
                .orElse(null);
    }

    @Test
    void checkingJudgesMakesOneCallToEachAndSaysWhatIsWrong() throws Exception {
        provider.answers(call -> switch (call.model()) {
            case "c2" -> FakeProvider.error(404, "The model c2 does not exist.");
            case "c3" -> FakeProvider.error(500, "Down.");
            case "c4" -> verdict("UNMET");
            default -> verdict("MET");
        });
        write("venire.yaml", Fixtures.juries(provider, ""));

        VenireProcess.Result result = venire("check", "--judges");

        assertThat(result.exitCode()).isEqualTo(1);
        assertThat(result.out())
                .containsPattern("c1 +ok")
                .containsPattern("c2 +UNKNOWN_MODEL +HTTP 404: The model c2 does not exist")
                .containsPattern("c3 +OUTAGE")
                .containsPattern("c4 +ok .*easy question wrong");
        assertThat(provider.calls).hasValue(8);
    }
}
