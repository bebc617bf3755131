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
 * Fits candidate policies to a set of ballots. It picks the order in which to ask the judges, fits a logistic model for
 * each step, and replays the ballots under a range of stopping thresholds. A threshold is a risk: the highest
 * probability of differing from the frontier jury at which the policy stops asking.
 *
 * <p>The last steps ask frontier judges, but fewer than would form a majority of that jury, because a single frontier
 * vote is often enough.
 */
final class PolicyFit {
    private static final int MAX_COMPACT_STEPS = 5;
    private static final int RISK_STEPS = 40;
    private static final double MIN_RISK = 0.0005;

    /**
     * Divisors of the risk for stopping before the last compact judge. Stopping there saves little, so it may be worth
     * requiring more confidence.
     */
    private static final List<Double> EARLY_RISK_DIVISORS = List.of(1.0, 4.0);

    /**
     * Multipliers of the risk for stopping after a frontier vote. A multiplier of 0 means that the policy has no
     * frontier steps.
     */
    private static final List<Double> FRONTIER_RISK_MULTIPLIERS = List.of(0.0, 1.0, 4.0);

    /**
     * How many standard errors a policy's agreement must exceed the target by. A policy that barely meets the target on
     * the ballots that it was fitted to would often miss it on others.
     */
    private static final double MARGIN_STANDARD_ERRORS = 2;

    private record Candidate(TunedPolicy policy, PolicyReplay inSample) {}

    private final Ballot.Juries juries;
    private final List<Integer> seatOrder = new ArrayList<>();
    private final List<TunedPolicy.Step> steps = new ArrayList<>();
    private final List<Candidate> candidates = new ArrayList<>();
    private final Map<List<?>, PolicyReplay.Decision> escalationCache = new HashMap<>();

    PolicyFit(List<VotePatternCount> patterns, Ballot.Juries juries) {
        this.juries = juries;
        int compactSteps = Math.min(MAX_COMPACT_STEPS, juries.compact().size());
        int allSteps = Math.min(
                StoppingRule.MAX_STEPS, compactSteps + juries.frontier().size() / 2);
        while (seatOrder.size() < allSteps) {
            boolean frontier = seatOrder.size() >= compactSteps;
            int seat = mostInformativeSeat(patterns, frontier ? juries.frontierSeats() : juries.compactSeats());
            seatOrder.add(seat);
            steps.add(new LogisticModel(patterns, List.copyOf(seatOrder))
                    .toPolicyStep()
                    .setJudge(juries.judgeIn(seat))
                    .setFrontier(frontier)
                    .build());
        }
        for (int i = 0; i <= RISK_STEPS; i++) {
            double risk = 0.5 * Math.pow(2 * MIN_RISK, (double) i / RISK_STEPS);
            for (double earlyDivisor : EARLY_RISK_DIVISORS) {
                FRONTIER_RISK_MULTIPLIERS.stream()
                        .map(frontierMultiplier -> policy(compactSteps, risk, earlyDivisor, frontierMultiplier))
                        .forEach(policy -> candidates.add(new Candidate(policy, replay(policy, patterns))));
            }
        }
    }

    /** Returns the cheapest candidate whose agreement exceeds the target by the required margin. */
    Optional<TunedPolicy> cheapest(double target) {
        return candidates.stream()
                .filter(candidate -> lowerBound(candidate.inSample()) >= target)
                .min(Comparator.comparingDouble(
                        candidate -> candidate.inSample().cost()))
                .map(candidate ->
                        candidate.policy().toBuilder().setTarget(target).build());
    }

    private static double lowerBound(PolicyReplay replay) {
        double agreement = replay.agreement();
        return agreement - MARGIN_STANDARD_ERRORS * Math.sqrt(agreement * (1 - agreement) / replay.ballots());
    }

    PolicyReplay replay(TunedPolicy policy, List<VotePatternCount> patterns) {
        StoppingRule rule = new StoppingRule(policy);
        return PolicyReplay.of(patterns, juries, votes -> decide(rule, votes));
    }

    /** Applies the rule to one pattern of votes. Escalations are cached, because many candidates share them. */
    PolicyReplay.Decision decide(StoppingRule rule, List<BinaryVote> votes) {
        List<BinaryVote> received = new ArrayList<>();
        while (rule.judgesToAsk(received) > 0) {
            received.add(votes.get(seatOrder.get(received.size())));
        }
        PolicyReplay.Decision decision =
                new PolicyReplay.Decision(seatOrder.subList(0, received.size()), rule.decision(received));
        int steps = rule.policy().getStepsCount();
        return decision.verdict() != BinaryVote.NOTHING
                ? decision
                : escalationCache.computeIfAbsent(
                        List.of(
                                steps,
                                received.size(),
                                votes.subList(juries.compact().size(), votes.size())),
                        unused -> decision.orEscalated(
                                votes,
                                Stream.concat(seatOrder.stream().limit(steps), juries.frontierSeats().stream())
                                        .filter(juries.frontierSeats()::contains)
                                        .distinct()
                                        .toList()));
    }

    private TunedPolicy policy(int compactSteps, double risk, double earlyDivisor, double frontierMultiplier) {
        TunedPolicy.Builder policy = TunedPolicy.newBuilder()
                .setFormatVersion(StoppingRule.FORMAT_VERSION)
                .addAllFrontier(juries.frontier());
        for (int i = 0; i < (frontierMultiplier == 0 ? compactSteps : steps.size()); i++) {
            double allowed = i < compactSteps - 1
                    ? risk / earlyDivisor
                    : i < compactSteps ? risk : Math.min(0.5, risk * frontierMultiplier);
            policy.addSteps(steps.get(i).toBuilder()
                    .setStopBelow(
                            new BigDecimal(allowed).round(new MathContext(3)).doubleValue()));
        }
        return policy.build();
    }

    /** Returns the seat whose vote most reduces the loss for its cost, given the judges chosen so far. */
    private int mostInformativeSeat(List<VotePatternCount> patterns, List<Integer> seats) {
        double lossBefore = new LogisticModel(patterns, List.copyOf(seatOrder)).loss();
        Map<Integer, Double> gainPerCost = new TreeMap<>();
        for (int seat : seats) {
            if (!seatOrder.contains(seat)) {
                List<Integer> extended =
                        Stream.concat(seatOrder.stream(), Stream.of(seat)).toList();
                double gain = lossBefore - new LogisticModel(patterns, extended).loss();
                gainPerCost.put(seat, gain / juries.costOf(List.of(seat)));
            }
        }
        return Collections.max(gainPerCost.entrySet(), Map.Entry.comparingByValue())
                .getKey();
    }
}
