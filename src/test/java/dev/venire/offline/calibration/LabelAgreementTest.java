package dev.venire.offline.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.common.base.Splitter;
import dev.venire.offline.statistics.Figures;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests how two columns of labels are matched and compared. */
class LabelAgreementTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1:true 0:false 1:false 0:false                        |          | 0.75 | 0.25
            met:met unmet:unmet met:cannot_assess met:met unmet:met |        | 0.75 | 0.75
            low:low high:high high:low high:high high:high        | low,high | 0.8  | 0.6
            """)
    void synonymsAbstentionsAndScalesAreUnderstood(String pairs, String scale, double accuracy, double passRate) {
        List<LabelAgreement.Labels> rows = Splitter.on(' ')
                .splitToStream(pairs)
                .map(pair -> new LabelAgreement.Labels(pair.replaceFirst(":.*", ""), pair.replaceFirst(".*:", "")))
                .toList();

        Figures figures = LabelAgreement.of(rows, scale == null ? List.of() : List.of(scale.split(",")), null, 0);

        assertThat(List.of(figures.number("accuracy"), figures.number("pass_rate")))
                .containsExactly(accuracy, passRate);
    }

    @Test
    void undefinedStatisticsAreNull() {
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
}
