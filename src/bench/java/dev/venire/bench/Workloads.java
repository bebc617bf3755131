package dev.venire.bench;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.Fixtures;
import dev.venire.v1.GradeRequest;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.Comparator;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The benchmarks' requests. Each submission states the verdicts that it should get, and the provider answers with
 * those, so every grade can be checked.
 */
final class Workloads {
    static final int CRITERIA = 5;
    static final int JUDGES = 5;
    static final String MASK = "mask=";
    static final String CRITERION = "Covers point ";

    /** Brings the whole prompt to about 3 KB. */
    static final String ESSAY =
            "The \"first\" cause was coal, which lay close to the surface and near the ports.\n".repeat(22);

    private static final AtomicLong NEXT_NUMBER = new AtomicLong();

    private Workloads() {}

    /** Reserves {@code count} consecutive request numbers that have not been used, and returns the first. */
    static long fresh(int count) {
        return NEXT_NUMBER.getAndAdd(count);
    }

    /** A request whose prompts are unique to its number. The number's low bits say which criteria are met. */
    static JsonObject request(long number) {
        return request(number, CRITERIA, ESSAY);
    }

    static JsonObject request(long number, int criteria, String essay) {
        return JsonObject.of("contract", contract(criteria), "submission", submission(number, essay));
    }

    /** The same request as a protobuf message. */
    static GradeRequest message(long number) {
        return Fixtures.parse(request(number).encode());
    }

    static JsonObject group(long first, int size, int criteria) {
        return JsonObject.of(
                "contract",
                contract(criteria),
                "submissions",
                new JsonArray(LongStream.range(first, first + size)
                        .mapToObj(number -> submission(number, ESSAY))
                        .toList()));
    }

    static String lines(long first, int count) {
        return LongStream.range(first, first + count)
                .mapToObj(number -> request(number).encode() + "\n")
                .collect(joining());
    }

    /** The expected score of a request, which holds for any multiple of five criteria. */
    static double score(long number) {
        return (double) Long.bitCount(number % (1 << CRITERIA)) / CRITERIA;
    }

    /** Checks that each of these requests has exactly one grade, with the expected score. */
    static void check(long first, int count, Stream<JsonObject> grades) {
        assertThat(grades.sorted(Comparator.comparing(grade -> grade.getInteger("index")))
                        .map(grade -> grade.getDouble("score"))
                        .toList())
                .isEqualTo(LongStream.range(first, first + count)
                        .mapToObj(Workloads::score)
                        .toList());
    }

    static String configuration(int providerPort, String providerSettings) {
        return """
                providers: {instant: {api: openai, base-url: "http://127.0.0.1:%d/v1", %s}}
                judges: {%s}
                juries: {five: [j0, j1, j2, j3, j4], again: [j4, j4, j4]}
                policies: {default: {jury: five, ask: all}, lazy: {jury: five, escalate-to: again}}
                """.formatted(
                        providerPort,
                        providerSettings.contains("max-concurrency")
                                ? providerSettings
                                : "max-concurrency: 256, " + providerSettings,
                        IntStream.range(0, JUDGES)
                                .mapToObj(i -> "j%d: {provider: instant, model: j%d, price: {input: 1, output: 2}}"
                                        .formatted(i, i))
                                .collect(joining(", ")));
    }

    /** A configuration with one judge and default limits. The base URL is given as YAML. */
    static String oneJudge(String baseUrl) {
        return """
                providers: {own: {api: openai, base-url: %s}}
                judges: {judge: {provider: own, model: judge}}
                juries: {solo: [judge]}
                policies: {default: {jury: solo}}
                """.formatted(baseUrl);
    }

    private static JsonObject contract(int criteria) {
        JsonArray all = new JsonArray();
        for (int i = 0; i < criteria; i++) {
            all.add(JsonObject.of(
                    "id",
                    "c" + i,
                    "requirement",
                    CRITERION + i % CRITERIA + " of marking scheme " + i / CRITERIA + "."));
        }
        return JsonObject.of("task_prompt", "Explain why industry began where it did.", "criteria", all);
    }

    private static JsonObject submission(long number, String essay) {
        StringBuilder mask = new StringBuilder(MASK);
        for (int i = 0; i < CRITERIA; i++) {
            mask.append((number >> i) & 1);
        }
        return JsonObject.of("text", essay + number + " " + mask);
    }
}
