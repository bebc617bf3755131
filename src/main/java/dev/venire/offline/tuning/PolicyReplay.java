package dev.venire.offline.tuning;

import dev.venire.grading.jury.Deliberation;
import dev.venire.grading.jury.Quorum;
import dev.venire.offline.statistics.ConfidenceIntervals;
import dev.venire.offline.statistics.Figures;
import dev.venire.rubric.contract.Scale;
import dev.venire.rubric.voting.BinaryVote;
import dev.venire.rubric.voting.Tally;
import dev.venire.rubric.voting.VoteAggregator;
import dev.venire.v1.Criterion;
import dev.venire.v1.Vote;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * The result of replaying a decision rule on recorded votes. The replay uses the same voting code as the server.
 *
 * @param ballots the number of ballots replayed
 * @param agreement the fraction of ballots on which the rule reaches the frontier jury's verdict
 * @param cost the cost, as a fraction of the cost of asking the whole frontier jury every time
 * @param escalated the fraction of ballots on which a frontier judge is asked
 * @param failsCaught the fraction of the frontier jury's UNMET verdicts that the rule also reaches
 */
record PolicyReplay(double ballots, double agreement, double cost, double escalated, double failsCaught) {
    static final String FRONTIER_ALONE = "frontier jury alone";

    /**
     * The seats that were asked, and the verdict. The verdict is NOTHING if the rule leaves it to the frontier jury.
     */
    record Decision(List<Integer> asked, BinaryVote verdict) {
        /**
         * If there is no verdict, adds the calls that the frontier jury needs beyond those already made to its judges.
         */
        Decision orEscalated(List<BinaryVote> votes, List<Integer> frontierSeats) {
            if (verdict != BinaryVote.NOTHING) {
                return this;
            }
            Decision frontier = askLazily(
                    votes,
                    frontierSeats,
                    (int) asked.stream().filter(frontierSeats::contains).count(),
                    0);
            return new Decision(
                    Stream.concat(asked.stream(), frontier.asked().stream())
                            .distinct()
                            .toList(),
                    BinaryVote.NOTHING);
        }

        boolean escalated(Ballot.Juries juries) {
            return !asked.isEmpty()
                    && asked.get(asked.size() - 1) >= juries.compact().size();
        }
    }

    static PolicyReplay of(
            List<VotePatternCount> patterns, Ballot.Juries juries, Function<List<BinaryVote>, Decision> rule) {
        double ballots = 0;
        double agreed = 0;
        double cost = 0;
        double escalated = 0;
        double fails = 0;
        double caught = 0;
        for (VotePatternCount pattern : patterns) {
            Decision decision = rule.apply(pattern.votes());
            boolean agrees = decision.verdict() != (pattern.met() ? BinaryVote.UNMET : BinaryVote.MET);
            ballots += pattern.count();
            agreed += agrees ? pattern.count() : 0;
            fails += pattern.met() ? 0 : pattern.count();
            caught += agrees && !pattern.met() ? pattern.count() : 0;
            escalated += decision.escalated(juries) ? pattern.count() : 0;
            cost += pattern.count() * juries.costOf(decision.asked());
        }
        return new PolicyReplay(
                ballots,
                Figures.fraction(agreed, ballots),
                Figures.fraction(cost, ballots * juries.costOf(juries.frontierSeats())),
                Figures.fraction(escalated, ballots),
                Figures.fraction(caught, fails));
    }

    /**
     * Replays the rules that need no fitting, and returns the results by rule name. A judge without a vote is dropped
     * from the jury, as with {@code failed-votes: drop}.
     */
    static Map<String, PolicyReplay> ofFixedRules(List<VotePatternCount> patterns, Ballot.Juries juries) {
        Map<String, Function<List<BinaryVote>, Decision>> rules = new LinkedHashMap<>();
        rules.put("always pass", votes -> new Decision(List.of(), BinaryVote.MET));
        rules.put("compact jury alone", votes -> {
            Decision decision = askLazily(votes, juries.compactSeats(), 0, 0);
            return decision.verdict() == BinaryVote.NOTHING
                    ? new Decision(decision.asked(), BinaryVote.UNMET)
                    : decision;
        });
        rules.put("escalate below 0.8", votes -> askLazily(votes, juries.compactSeats(), 0, 0.8));
        rules.put("escalate on any dissent", votes -> askLazily(votes, juries.compactSeats(), 0, 1));
        rules.put(FRONTIER_ALONE, votes -> new Decision(List.of(), BinaryVote.NOTHING));
        Map<String, PolicyReplay> replays = new LinkedHashMap<>();
        rules.forEach((name, rule) -> replays.put(
                name, of(patterns, juries, votes -> rule.apply(votes).orEscalated(votes, juries.frontierSeats()))));
        return replays;
    }

    /**
     * Replays one jury, asking only as many judges as the quorum needs. Its first {@code alreadyAsked} judges have
     * voted already.
     */
    private static Decision askLazily(List<BinaryVote> votes, List<Integer> seats, int alreadyAsked, double agreement) {
        Quorum quorum = new Quorum(agreement, true);
        Tally tally = Tally.empty(new VoteAggregator(
                Criterion.Aggregation.MAJORITY,
                1,
                Scale.BINARY.values(),
                false,
                Collections.nCopies(seats.size(), 1.0),
                true));
        for (int judges = alreadyAsked > 0 ? alreadyAsked : Deliberation.judgesToAsk(quorum, tally);
                judges > 0;
                judges = Deliberation.judgesToAsk(quorum, tally)) {
            for (int seat :
                    seats.subList(tally.answers().size(), tally.answers().size() + judges)) {
                tally = votes.get(seat) == BinaryVote.NOTHING
                        ? tally.with(Vote.getDefaultInstance(), Scale.BINARY)
                        : tally.with(votes.get(seat).answer(), 1);
            }
        }
        return new Decision(
                seats.subList(0, tally.answers().size()),
                BinaryVote.ofAnswer(quorum.acceptedAnswer(tally).orElse(BinaryVote.NOTHING.answer())));
    }

    /** Returns the means over the replays. If there are several, it adds 95% intervals for agreement and cost. */
    static Figures figures(String name, List<PolicyReplay> replays) {
        ToDoubleFunction<ToDoubleFunction<PolicyReplay>> mean =
                figure -> Figures.mean(replays.stream().mapToDouble(figure));
        Figures figures = new Figures()
                .put("rule", name)
                .put("agreement", mean.applyAsDouble(PolicyReplay::agreement))
                .put("cost", mean.applyAsDouble(PolicyReplay::cost))
                .put("escalated", mean.applyAsDouble(PolicyReplay::escalated))
                .put("fails_caught", mean.applyAsDouble(PolicyReplay::failsCaught));
        return replays.size() == 1
                ? figures
                : figures.put(
                                "agreement_interval",
                                ConfidenceIntervals.percentileInterval(
                                        replays.stream().mapToDouble(PolicyReplay::agreement)))
                        .put(
                                "cost_interval",
                                ConfidenceIntervals.percentileInterval(
                                        replays.stream().mapToDouble(PolicyReplay::cost)));
    }
}
