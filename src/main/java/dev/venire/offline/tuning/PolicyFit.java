package dev.venire.offline.tuning;

import dev.venire.rubric.voting.BinaryVote;
import dev.venire.rubric.voting.StoppingRule;
import dev.venire.v1.TunedPolicy;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * An order of judges and a model for each step, fitted to some ballots, with a range of thresholds tried on them. The
 * last steps ask frontier judges, but fewer than could settle their own jury: one such vote often tells enough.
 */
final class PolicyFit {
    private static final int MAX_COMPACT_STEPS = 5;
    private static final int THRESHOLDS = 40;
    private static final double MIN_RISK = 0.0005;

    /** Stopping among the compact judges saves little, so it may need to be surer, by one of these factors. */
    private static final List<Double> CAUTIONS = List.of(1.0, 4.0);

    /** The risk that is taken after a frontier vote, as a multiple of that taken before. With 0 there is no such step. */
    private static final List<Double> DARING = List.of(0.0, 1.0, 4.0);

    /** A policy that only just met its target on the votes that it was fitted to would often miss it on others. */
    private static final double MARGIN = 2;

    private record Candidate(TunedPolicy policy, PolicyReplay inSample) {}

    private final Ballot.Juries juries;
    private final List<Integer> order = new ArrayList<>();
    private final List<TunedPolicy.Step> steps = new ArrayList<>();
    private final List<Candidate> candidates = new ArrayList<>();
    private final Map<List<?>, PolicyReplay.Decision> escalations = new HashMap<>();

    PolicyFit(List<VotePatternCount> piles, Ballot.Juries juries) {
        this.juries = juries;
        int compactSteps = Math.min(MAX_COMPACT_STEPS, juries.compact().size());
        int allSteps = Math.min(
                StoppingRule.MAX_STEPS, compactSteps + juries.frontier().size() / 2);
        while (order.size() < allSteps) {
            boolean frontier = order.size() >= compactSteps;
            int seat = mostTelling(piles, frontier ? juries.frontierSeats() : juries.compactSeats());
            order.add(seat);
            steps.add(new LogisticModel(piles, List.copyOf(order))
                    .step()
                    .setJudge(juries.judgeIn(seat))
                    .setFrontier(frontier)
                    .build());
        }
        for (int i = 0; i <= THRESHOLDS; i++) {
            double risk = 0.5 * Math.pow(2 * MIN_RISK, (double) i / THRESHOLDS);
            for (double caution : CAUTIONS) {
                DARING.stream()
                        .map(daring -> policy(compactSteps, risk, caution, daring))
                        .forEach(tried -> candidates.add(new Candidate(tried, replay(tried, piles))));
            }
        }
    }

    /** The cheapest policy whose agreement exceeds the target by two standard errors. */
    Optional<TunedPolicy> cheapest(double target) {
        return candidates.stream()
                .filter(candidate -> {
                    PolicyReplay seen = candidate.inSample();
                    return seen.agreement()
                                    - MARGIN * Math.sqrt(seen.agreement() * (1 - seen.agreement()) / seen.ballots())
                            >= target;
                })
                .min(Comparator.comparingDouble(
                        candidate -> candidate.inSample().cost()))
                .map(candidate ->
                        candidate.policy().toBuilder().setTarget(target).build());
    }

    PolicyReplay replay(TunedPolicy policy, List<VotePatternCount> piles) {
        StoppingRule rule = new StoppingRule(policy);
        return PolicyReplay.of(piles, juries, votes -> decide(rule, votes));
    }

    PolicyReplay.Decision decide(StoppingRule rule, List<BinaryVote> votes) {
        List<BinaryVote> heard = new ArrayList<>();
        while (rule.judgesToAsk(heard) > 0) {
            heard.add(votes.get(order.get(heard.size())));
        }
        PolicyReplay.Decision own = new PolicyReplay.Decision(order.subList(0, heard.size()), rule.ending(heard));
        int steps = rule.policy().getStepsCount();
        return own.verdict() != BinaryVote.NOTHING
                ? own
                : escalations.computeIfAbsent(
                        List.of(
                                steps,
                                heard.size(),
                                votes.subList(juries.compact().size(), votes.size())),
                        unused -> own.orEscalated(
                                votes,
                                Stream.concat(order.stream().limit(steps), juries.frontierSeats().stream())
                                        .filter(juries.frontierSeats()::contains)
                                        .distinct()
                                        .toList()));
    }

    private TunedPolicy policy(int compactSteps, double risk, double caution, double daring) {
        TunedPolicy.Builder policy = TunedPolicy.newBuilder()
                .setFormatVersion(StoppingRule.FORMAT_VERSION)
                .addAllFrontier(juries.frontier());
        for (int i = 0; i < (daring == 0 ? compactSteps : steps.size()); i++) {
            double allowed =
                    i < compactSteps - 1 ? risk / caution : i < compactSteps ? risk : Math.min(0.5, risk * daring);
            policy.addSteps(steps.get(i).toBuilder()
                    .setStopBelow(
                            new BigDecimal(allowed).round(new MathContext(3)).doubleValue()));
        }
        return policy.build();
    }

    /** The judge whose vote adds the most, for its cost, to what those before it have said. */
    private int mostTelling(List<VotePatternCount> piles, List<Integer> seats) {
        double before = new LogisticModel(piles, List.copyOf(order)).loss();
        Map<Integer, Double> worth = new TreeMap<>();
        seats.stream()
                .filter(seat -> !order.contains(seat))
                .forEach(seat -> worth.put(
                        seat,
                        (before
                                        - new LogisticModel(
                                                        piles,
                                                        Stream.concat(order.stream(), Stream.of(seat))
                                                                .toList())
                                                .loss())
                                / juries.costOf(List.of(seat))));
        return Collections.max(worth.entrySet(), Map.Entry.comparingByValue()).getKey();
    }
}
