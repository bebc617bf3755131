package dev.venire.grading;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.support.json.ProtoJson;
import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Vote.Verdict;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Compares scores and verdicts with those of Autorubric 1.6.1, which {@code scripts/peers/autorubric_oracle.py --write}
 * saved.
 */
class AutorubricCasesTest extends EngineTestBase {
    static Stream<String> cases() throws IOException {
        return Files.readAllLines(Path.of("src/test/resources/autorubric-cases.jsonl")).stream();
    }

    @ParameterizedTest(name = "case {index}")
    @MethodSource("cases")
    void agreesWithAutorubric(String line) {
        JsonNode testCase = ProtoJson.parse(line);
        provider.answers(call -> FakeProvider.choose(
                call,
                testCase.path("votes")
                        .path(call.criterion().charAt(call.criterion().indexOf('>') - 1) - '0')
                        .path(Integer.parseInt(call.model()))
                        .asText()));
        List<Integer> seats =
                IntStream.range(0, testCase.path("weights").size()).boxed().toList();
        start("""
                providers: {fake: {api: openai, base-url: "%s"}}
                judges: {%s}
                juries: {all: %s}
                policies: {%s: %s}
                """.formatted(
                provider.url(),
                seats.stream()
                        .map(seat -> "%d: {provider: fake, model: %d, weight: %s}"
                                .formatted(seat, seat, testCase.path("weights").get(seat)))
                        .collect(joining(", ")),
                seats,
                testCase.at("/request/policy"),
                ((ObjectNode) testCase.path("policy")).put("jury", "all")));

        Grade grade = grade(ProtoJson.read(testCase.path("request"), GradeRequest.getDefaultInstance())
                .orThrow());

        JsonNode expected = testCase.path("expected");
        assertThat(grade.getCriteriaList())
                .extracting(result -> result.getVerdict() == Verdict.CHOSEN
                        ? result.getOption()
                        : result.getVerdict().name())
                .isEqualTo(expected.path("answers")
                        .valueStream()
                        .map(JsonNode::asText)
                        .toList());
        assertThat(grade.hasScore()).isEqualTo(expected.has("score"));
        assertThat(grade.getScore() - expected.path("score").asDouble()).isBetween(-1e-9, 1e-9);
        assertThat(grade.getRawScore() - expected.path("raw").asDouble()).isBetween(-1e-9, 1e-9);
    }
}
