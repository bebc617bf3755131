package dev.venire.rubric.contract;

import com.google.common.primitives.Ints;
import dev.venire.rubric.checks.WordCount;
import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.LengthPenalty;

/**
 * A validated length penalty, with the defaults filled in. It is 0 up to {@code freeBudget} words, and rises along a
 * power curve to {@code penaltyAtCap} at {@code maxCap} words.
 */
public record LengthPenaltyRule(
        int freeBudget, int maxCap, double penaltyAtCap, double exponent, LengthPenalty.Scope scope) {
    static LengthPenaltyRule of(LengthPenalty settings) {
        LengthPenaltyRule rule = new LengthPenaltyRule(
                settings.hasFreeBudget() ? settings.getFreeBudget() : 6_000,
                settings.hasMaxCap() ? settings.getMaxCap() : 8_000,
                settings.hasPenaltyAtCap()
                        ? ScoringRules.requireFraction("penalty_at_cap", settings.getPenaltyAtCap())
                        : 0.5,
                settings.hasExponent() ? settings.getExponent() : 1.6,
                settings.getScope());
        if (rule.freeBudget < 0 || rule.maxCap <= rule.freeBudget) {
            throw new InvalidInputException(
                    "", "needs 0 ≤ free_budget < max_cap, and they are " + rule.freeBudget + " and " + rule.maxCap);
        } else if (!Double.isFinite(rule.exponent) || rule.exponent <= 0) {
            throw new InvalidInputException("exponent", "must be a positive number");
        } else if (rule.scope == LengthPenalty.Scope.UNRECOGNIZED) {
            throw new InvalidInputException("scope", "must be ALL, OUTPUT_ONLY or THINKING_ONLY");
        }
        return rule;
    }

    public double penalty(ParsedSubmission submission) {
        int words = submission
                .assistantTurns()
                .mapToInt(turn -> (scope == LengthPenalty.Scope.OUTPUT_ONLY ? 0 : WordCount.count(turn.thinking()))
                        + (scope == LengthPenalty.Scope.THINKING_ONLY ? 0 : WordCount.count(turn.output())))
                .sum();
        double excess =
                (double) (Ints.constrainToRange(words, freeBudget, maxCap) - freeBudget) / (maxCap - freeBudget);
        return penaltyAtCap * Math.pow(excess, exponent);
    }
}
