package dev.venire.grading.criteria;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.venire.config.policy.Policy;
import dev.venire.grading.jury.Deliberation;
import dev.venire.grading.prompt.CriterionPrompt;
import dev.venire.rubric.trace.UsageAccumulator;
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
 * Has the second jury decide a seeded share of the criteria that did not escalate, after their grades have gone out.
 * A first jury that is unanimous and wrong shows nowhere else.
 */
public final class SpotChecks {
    private static final int MAX_OPEN = 2_000;

    private final WeightedSemaphore open =
            new WeightedSemaphore(MAX_OPEN, Runtime.getRuntime().maxMemory() / 16);
    private final Map<String, Findings> byPolicy = new TreeMap<>();
    private final UsageAccumulator usage = new UsageAccumulator();

    private static final class Findings {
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

    public SpotChecks(Collection<Policy> policies, MeterRegistry meters) {
        policies.stream().filter(policy -> policy.spotCheck() > 0).forEach(policy -> {
            Findings findings = byPolicy.computeIfAbsent(policy.name(), name -> new Findings());
            Tags tags = Tags.of("policy", policy.name());
            findings.counts.forEach((outcome, count) ->
                    meters.more().counter("venire.spot.checks", tags.and("outcome", outcome), count));
            meters.gauge(
                    "venire.spot.check.agreement",
                    tags,
                    findings,
                    own -> own.agreement().value());
        });
    }

    /** For each policy that has spot checks, how often the second jury agreed. */
    public Map<String, Proportion> agreement() {
        return Maps.transformValues(byPolicy, Findings::agreement);
    }

    public Usage usage() {
        return usage.total();
    }

    public boolean isIdle() {
        return open.count() == 0;
    }

    /** A replay from the cache is not checked again, since it would count the same criterion twice. */
    void consider(
            Policy policy,
            CriterionResult result,
            CriterionPrompt question,
            long bytes,
            Supplier<Uni<CriterionResult>> secondOpinion) {
        if (policy.spotCheck() == 0
                || (result.getEscalated() && !result.getDecidedBy().equals(Deliberation.TUNED))
                || !result.hasVerdict()
                || result.getVotesList().stream().allMatch(Vote::getCached)
                || question.lot() >= policy.spotCheck()) {
            return;
        }
        Findings findings = requireNonNull(byPolicy.get(policy.name()));
        try {
            WeightedSemaphore.Permit permit = open.acquireOrThrow(1, bytes);
            Uni.createFrom()
                    .deferred(secondOpinion::get)
                    .invoke(second -> second.getVotesList().forEach(vote -> usage.add(vote.getUsage())))
                    .map(second -> !second.hasVerdict()
                            ? "UNDECIDED"
                            : second.getVerdict() == result.getVerdict()
                                            && second.getOption().equals(result.getOption())
                                    ? "AGREED"
                                    : "DISAGREED")
                    .invoke(outcome -> findings.count(outcome).incrementAndGet())
                    .onTermination()
                    .invoke(permit::close)
                    .subscribe()
                    .with(outcome -> {});
        } catch (OverloadedException behind) {
            findings.count("SKIPPED").incrementAndGet();
        }
    }
}
