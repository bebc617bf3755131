package dev.venire.rubric.scoring;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.rubric.trace.Failures;
import dev.venire.v1.Contract;
import dev.venire.v1.Contract.CannotAssess;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Grade;
import dev.venire.v1.ScoreBounds;
import dev.venire.v1.Submission;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WeightedScoreTest {
    /** Each result is a weight and a letter: M for met, U for unmet, C for cannot assess, or ? for undecided. */
    @ParameterizedTest(name = "{0} under {1} scores {2}")
    @CsvSource(textBlock = """
            50M 50U,            FAIL,    0.5,   50
            33.3M 33.3M 33.4M,  FAIL,    1,     100
            0.1M 0.2M 0.7U,     FAIL,    0.3,   0.3
            10M -4M,            FAIL,    0.6,   6
            1M -4M,             FAIL,    0,     -3
            -1M -3U,            FAIL,    0.75,  -1
            -1U 0M,             FAIL,    1,     0
            6M 4C -2C,          FAIL,    0.4,   4
            6M 4C -2C,          ZERO,    0.6,   6
            6M 4C -2C,          PARTIAL, 0.8,   8
            6M 4C -2C,          SKIP,    1,     6
            1C,                 FAIL,    0,     0
            """)
    void scoresTheVerdicts(String results, CannotAssess strategy, double score, double raw) {
        Grade grade = grade(results, strategy, 1);

        assertThat(grade.getStatus()).isEqualTo(Grade.Status.GRADED);
        assertThat(grade.getScore()).isEqualTo(score);
        assertThat(grade.getRawScore()).isEqualTo(raw);
        assertThat(grade.hasScoreBounds()).isFalse();
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            33.3M 33.3M 33.4M,  1,                  true
            0.7M 0.1M 0.2U,     0.8,                true
            1M 1M 1U,           0.6666666666666667, true
            1M 1M 1U,           0.667,              false
            1000000000000M 1U,  1,                  false
            """)
    void roundingNeitherFailsNorPassesAGrade(String results, double threshold, boolean passed) {
        assertThat(grade(results, CannotAssess.FAIL, threshold).getPassed()).isEqualTo(passed);
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            5M 3? 2U,    FAIL, INCOMPLETE,     0.5, 0.8
            10M -4?,     FAIL, INCOMPLETE,     0.6, 1
            -1? -3M,     FAIL, INCOMPLETE,     0,   0.25
            5C -1U,      SKIP, NOT_ASSESSABLE, 0,   1
            4C -1M,      SKIP, NOT_ASSESSABLE, 0,   0.75
            -1C,         SKIP, NOT_ASSESSABLE, 0,   1
            """)
    void anUndecidedGradeHasBoundsAndNoScore(
            String results, CannotAssess strategy, Grade.Status status, double low, double high) {
        Grade grade = grade(results, strategy, 1);

        assertThat(grade.getStatus()).isEqualTo(status);
        assertThat(grade.getScoreBounds())
                .isEqualTo(ScoreBounds.newBuilder().setLow(low).setHigh(high).build());
        assertThat(List.of(grade.hasScore(), grade.hasRawScore(), grade.hasPassed()))
                .containsOnly(false);
    }

    private static Grade grade(String results, CannotAssess strategy, double threshold) {
        Contract.Builder contract =
                Contract.newBuilder().setCannotAssess(strategy).setPassThreshold(threshold);
        List<CriterionResult> decided = new ArrayList<>();
        for (String result : Splitter.on(' ').split(results)) {
            double weight = Double.parseDouble(result.substring(0, result.length() - 1));
            int verdict = "?MUC".indexOf(result.charAt(result.length() - 1));
            contract.addCriteriaBuilder()
                    .setId("c" + decided.size())
                    .setWeight(weight)
                    .setRequirement("Holds.");
            CriterionResult.Builder each = CriterionResult.newBuilder().setWeight(weight);
            decided.add((verdict == 0
                            ? each.setFailure(Failures.of(Kind.OUTAGE, "down"))
                            : verdict == 3
                                    ? each.setVerdictValue(verdict)
                                    : each.setVerdictValue(verdict).setValue(2 - verdict))
                    .build());
        }
        return new GradeScorer(CompiledContract.of(contract.build()), decided)
                .fill(Grade.newBuilder(), ParsedSubmission.of(Submission.getDefaultInstance()))
                .build();
    }
}
