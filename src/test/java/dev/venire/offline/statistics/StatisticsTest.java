package dev.venire.offline.statistics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Splitter;
import dev.venire.support.json.ProtoJson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Checks the statistics against published values and Python libraries. */
class StatisticsTest {
    /** The confusion matrices of Tables 26 to 30 of the Autorubric paper, with a row for each true category. */
    @ParameterizedTest
    @CsvSource({
        "0.648, true, 16 4 0 0 / 3 7 8 15 / 0 1 0 27 / 0 0 0 19",
        "0.625, true, 13 5 1 0 / 4 3 7 13 / 1 0 2 31 / 0 0 0 20",
        "0.719, true, 7 1 1 0 / 4 11 5 5 / 1 2 5 22 / 0 0 1 35",
        "0.549, true, 4 6 1 2 / 1 4 9 8 / 0 0 0 21 / 0 0 1 24",
        "0.552, false, 14 0 6 / 1 2 11 / 1 0 65"
    })
    void publishedMatricesGiveThePublishedKappas(double kappa, boolean ordinal, String matrix) {
        List<String> rows = Splitter.on(" / ").splitToList(matrix);
        List<ConfusionMatrix.Case> cases = new ArrayList<>();
        for (int truth = 0; truth < rows.size(); truth++) {
            List<String> counts = Splitter.on(' ').splitToList(rows.get(truth));
            for (int predicted = 0; predicted < counts.size(); predicted++) {
                cases.addAll(Collections.nCopies(
                        Integer.parseInt(counts.get(predicted)), new ConfusionMatrix.Case(truth, predicted)));
            }
        }

        assertThat(new ConfusionMatrix(rows, ordinal, cases).kappa()).isCloseTo(kappa, within(0.0005));
    }

    static Stream<JsonNode> referenceCases() throws IOException {
        return Files.readAllLines(Path.of("src/test/resources/statistics-cases.jsonl")).stream()
                .map(ProtoJson::parse);
    }

    /** The expected values come from scripts/peers/statistics_oracle.py. */
    @ParameterizedTest(name = "case {index}")
    @MethodSource("referenceCases")
    void matchesSciPyScikitLearnAndKrippendorff(JsonNode testCase) {
        boolean ordinal = testCase.get("ordinal").asBoolean();
        List<Double> values = IntStream.range(0, testCase.get("categories").asInt())
                .asDoubleStream()
                .boxed()
                .toList();
        List<int[]> votes = testCase.get("votes")
                .valueStream()
                .map(item -> item.valueStream().mapToInt(JsonNode::asInt).toArray())
                .toList();
        List<ConfusionMatrix.Case> cases = IntStream.range(0, votes.size())
                .mapToObj(i ->
                        new ConfusionMatrix.Case(testCase.get("truth").get(i).asInt(), votes.get(i)[0]))
                .toList();

        Figures ours = new ConfusionMatrix(values.stream().map(String::valueOf).toList(), ordinal, cases)
                .figures()
                .putAll(new PairedScores(cases.stream()
                                .map(item -> new PairedScores.Case(item.truth(), item.predicted()))
                                .toList())
                        .figures())
                .putAll(new InterRaterAgreement(votes, values, ordinal).figures());

        assertThat(testCase.get("expected").properties())
                .hasSizeGreaterThan(15)
                .allSatisfy(expected -> assertThat(ours.number(expected.getKey()))
                        .as(expected.getKey())
                        .isCloseTo(expected.getValue().asDouble(), within(1e-8)));
    }

    @Test
    void agreementOnConstantVotesIsUndefined() {
        assertThat(new InterRaterAgreement(List.of(new int[] {0, 0}, new int[] {0, 0}), List.of(1.0, 0.0), false)
                        .figures()
                        .asMap()
                        .values())
                .containsOnlyNulls();
    }

    @Test
    void aBootstrapIsSeededAndAboutAsWideAsTheoryPredicts() {
        List<Integer> coins = IntStream.range(0, 400).map(i -> i % 2).boxed().toList();
        Supplier<List<Double>> interval =
                () -> ConfidenceIntervals.bootstrap(coins, 7, sample -> Figures.fraction(sample, coin -> coin == 1));

        assertThat(interval.get()).isEqualTo(interval.get());
        assertThat(interval.get().get(1) - interval.get().get(0)).isCloseTo(2 * 1.96 * 0.025, within(0.01));
    }
}
