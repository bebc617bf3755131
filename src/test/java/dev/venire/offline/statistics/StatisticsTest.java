package dev.venire.offline.statistics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Splitter;
import dev.venire.offline.calibration.LabelAgreement;
import dev.venire.support.json.ProtoJson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class StatisticsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1:true 0:false 1:false 0:false                        |          | 0.75 | 0.25
            met:met unmet:unmet met:cannot_assess met:met unmet:met |        | 0.75 | 0.75
            low:low high:high high:low high:high high:high        | low,high | 0.8  | 0.6
            """)
    void labelsMeanWhatTheirAuthorsMeant(String pairs, String scale, double accuracy, double passRate) {
        List<LabelAgreement.Labels> rows = Splitter.on(' ')
                .splitToStream(pairs)
                .map(pair -> new LabelAgreement.Labels(pair.replaceFirst(":.*", ""), pair.replaceFirst(".*:", "")))
                .toList();

        Figures figures = LabelAgreement.of(rows, scale == null ? List.of() : List.of(scale.split(",")), null, 0);

        assertThat(List.of(figures.number("accuracy"), figures.number("pass_rate")))
                .containsExactly(accuracy, passRate);
    }

    /** The confusion matrices of Tables 26 to 30 of the Autorubric paper, a row for each true category. */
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

    static Stream<JsonNode> peersValues() throws IOException {
        return Files.readAllLines(Path.of("src/test/resources/statistics-cases.jsonl")).stream()
                .map(ProtoJson::parse);
    }

    /** The values come from scripts/peers/statistics_oracle.py. */
    @ParameterizedTest(name = "case {index}")
    @MethodSource("peersValues")
    void matchesSciPyScikitLearnAndKrippendorff(JsonNode given) {
        boolean ordinal = given.get("ordinal").asBoolean();
        List<Double> values = IntStream.range(0, given.get("categories").asInt())
                .asDoubleStream()
                .boxed()
                .toList();
        List<int[]> votes = given.get("votes")
                .valueStream()
                .map(item -> item.valueStream().mapToInt(JsonNode::asInt).toArray())
                .toList();
        List<ConfusionMatrix.Case> cases = IntStream.range(0, votes.size())
                .mapToObj(
                        i -> new ConfusionMatrix.Case(given.get("truth").get(i).asInt(), votes.get(i)[0]))
                .toList();

        Figures ours = new ConfusionMatrix(values.stream().map(String::valueOf).toList(), ordinal, cases)
                .figures()
                .putAll(new PairedScores(cases.stream()
                                .map(item -> new PairedScores.Case(item.truth(), item.predicted()))
                                .toList())
                        .figures())
                .putAll(new InterRaterAgreement(votes, values, ordinal).figures());

        assertThat(given.get("expected").properties())
                .hasSizeGreaterThan(15)
                .allSatisfy(expected -> assertThat(ours.number(expected.getKey()))
                        .as(expected.getKey())
                        .isCloseTo(expected.getValue().asDouble(), within(1e-8)));
    }

    @Test
    void whatIsUndefinedIsNull() {
        Figures constant = LabelAgreement.of(
                Collections.nCopies(5, new LabelAgreement.Labels("0", "0")), List.of("0", "1"), null, 0);

        assertThat(constant.number("accuracy")).isEqualTo(1);
        assertThat(List.of(
                        "kappa",
                        "precision",
                        "recall",
                        "f1",
                        "kappa_interval",
                        "pearson",
                        "bias_p_value",
                        "corrected_pass_rate"))
                .allSatisfy(name -> assertThat(constant.asMap()).containsEntry(name, null));
        assertThat(new InterRaterAgreement(List.of(new int[] {0, 0}, new int[] {0, 0}), List.of(1.0, 0.0), false)
                        .figures()
                        .asMap()
                        .values())
                .containsOnlyNulls();
    }

    @Test
    void thePassRateOfUnlabelledRowsIsCorrectedForTheJudgesErrors() {
        List<LabelAgreement.Labels> rows = new ArrayList<>();
        Map.of("pass,pass", 9, "pass,fail", 1, "fail,pass", 3, "fail,fail", 7, ",pass", 63, ",fail", 17)
                .forEach((row, count) -> rows.addAll(Collections.nCopies(
                        count,
                        new LabelAgreement.Labels(
                                row.substring(0, row.indexOf(',')), row.substring(row.indexOf(',') + 1)))));

        assertThat(LabelAgreement.of(rows, List.of(), null, 0).number("corrected_pass_rate"))
                .isCloseTo((0.75 + 0.7 - 1) / (0.9 + 0.7 - 1), within(1e-12));
    }

    @Test
    void aBootstrapIsSeededAndAboutAsWideAsTheoryHasIt() {
        List<Integer> coins = IntStream.range(0, 400).map(i -> i % 2).boxed().toList();
        Supplier<List<Double>> interval =
                () -> ConfidenceIntervals.bootstrap(coins, 7, sample -> Figures.share(sample, coin -> coin == 1));

        assertThat(interval.get()).isEqualTo(interval.get());
        assertThat(interval.get().get(1) - interval.get().get(0)).isCloseTo(2 * 1.96 * 0.025, within(0.01));
    }
}
