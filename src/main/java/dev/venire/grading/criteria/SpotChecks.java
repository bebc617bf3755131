package dev.venire.grading.criteria;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.venire.config.policy.PolicySettings;
import dev.venire.grading.jury.Deliberation;
import dev.venire.grading.prompt.CriterionPrompt;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.support.concurrent.Finally;
import dev.venire.support.concurrent.OverloadedException;
import dev.venire.support.concurrent.WeightedSemaphore;
import dev.venire.support.statistics.Proportion;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Usage;
import dev.venire.v1.Vote;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.smallrye.mutiny.Uni;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Asks the second jury about a seeded sample of the criteria that did not escalate, after their grades have been
 * returned. Nothing else reveals a first jury that is unanimous and wrong.
 */
public final class SpotChecks {
    private static final int MAX_OPEN = 2_000;

    private final WeightedSemaphore open =
            new WeightedSemaphore(MAX_OPEN, Runtime.getRuntime().maxMemory() / 16);
    private final Map<String, Outcomes> byPolicy = new TreeMap<>();
    private final UsageAccumulator usage = new UsageAccumulator();

    private static final class Outcomes {
        private final Map<String, AtomicLong> counts = Stream.of("AGREED", "DISAGREED", "UNDECIDED", "SKIPPED")
                .collect(Collectors.toMap(outcome -> outcome, outcome -> new AtomicLong()));

        AtomicLong count(String outcome) {
            return requireNonNull(counts.get(outcome));
        }

        Proportion agreement() {
            double agreed = count("AGREED").doubleValue();
            return new Proportion(agreed, agreed + count("DISAGREED").doubleValue());
        }
    }

    public SpotChecks(Collection<PolicySettings> policies, MeterRegistry meters) {
        policies.stream().filter(policy -> policy.spotCheck() > 0).forEach(policy -> {
            Outcomes outcomes = byPolicy.computeIfAbsent(policy.name(), name -> new Outcomes());
            Tags tags = Tags.of("policy", policy.name());
            outcomes.counts.forEach((outcome, count) ->
                    meters.more().counter("venire.spot.checks", tags.and("outcome", outcome), count));
            meters.gauge(
                    "venire.spot.check.agreement",
                    tags,
                    outcomes,
                    gauged -> gauged.agreement().value());
        });
    }

    /** For each policy that has spot checks, how often the second jury agreed. */
    public Map<String, Proportion> agreement() {
        return Maps.transformValues(byPolicy, Outcomes::agreement);
    }

    public Usage usage() {
        return usage.total();
    }

    public boolean isIdle() {
        return open.count() == 0;
    }

    /**
     * Starts a check in the background if the criterion is sampled. A result that came wholly from the cache is not
     * checked, since the same criterion would be counted twice.
     */
    void maybeCheck(
            PolicySettings policy,
            CriterionResult result,
            CriterionPrompt prompt,
            Supplier<Long> workingBytes,
            Deliberation deliberation) {
        if ((result.getEscalated() && !result.getDecidedBy().equals(Deliberation.DECIDED_BY_TUNED))
                || !result.hasVerdict()
                || result.getVotesList().stream().allMatch(Vote::getCached)
                || prompt.spotCheckDraw() >= policy.spotCheck()) {
            return;
        }
        Outcomes outcomes = requireNonNull(byPolicy.get(policy.name()));
        long bytes = workingBytes.get();
        if (bytes > open.maxBytes()) {
            // It would keep its prompt after admission has given the room to another large grade.
            outcomes.count("SKIPPED").incrementAndGet();
            return;
        }
        try {
            WeightedSemaphore.Permit permit = open.acquireOrThrow(1, bytes);
            Finally.run(() -> check(result, deliberation, outcomes), permit::close)
                    .subscribe()
                    .with(outcome -> {});
        } catch (OverloadedException tooManyOpen) {
            outcomes.count("SKIPPED").incrementAndGet();
        }
    }

    private Uni<String> check(CriterionResult first, Deliberation deliberation, Outcomes outcomes) {
        return deliberation
                .secondOpinion()
                .invoke(second -> second.getVotesList().forEach(vote -> usage.add(vote.getUsage())))
                .map(second -> outcomeOf(first, second))
                .invoke(outcome -> outcomes.count(outcome).incrementAndGet());
    }

    private static String outcomeOf(CriterionResult first, CriterionResult second) {
        if (!second.hasVerdict()) {
            return "UNDECIDED";
        }
        boolean agrees =
                second.getVerdict() == first.getVerdict() && second.getOption().equals(first.getOption());
        return agrees ? "AGREED" : "DISAGREED";
    }
}
