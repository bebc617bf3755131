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
 * What a way of deciding would have come to on recorded votes. It runs the rules that the server runs.
 *
 * @param cost as a share of asking the whole frontier jury every time
 * @param failsCaught the share of the frontier jury's UNMET verdicts that it finds too
 */
record PolicyReplay(double ballots, double agreement, double cost, double escalated, double failsCaught) {
    static final String FRONTIER_ALONE = "frontier jury alone";

    /** The seats that were asked, and the verdict, which is NOTHING where it is left to the frontier jury. */
    record Decision(List<Integer> asked, BinaryVote verdict) {
        /** With the calls that the frontier jury then needs, beyond those of its judges who were asked already. */
        Decision orEscalated(List<BinaryVote> votes, List<Integer> frontierSeats) {
            if (verdict != BinaryVote.NOTHING) {
                return this;
            }
            Decision frontier = lazily(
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
            List<VotePatternCount> piles, Ballot.Juries juries, Function<List<BinaryVote>, Decision> rule) {
        double ballots = 0;
        double agreed = 0;
        double cost = 0;
        double escalated = 0;
        double fails = 0;
        double caught = 0;
        for (VotePatternCount pile : piles) {
            Decision decision = rule.apply(pile.votes());
            boolean agrees = decision.verdict() != (pile.met() ? BinaryVote.UNMET : BinaryVote.MET);
            ballots += pile.size();
            agreed += agrees ? pile.size() : 0;
            fails += pile.met() ? 0 : pile.size();
            caught += agrees && !pile.met() ? pile.size() : 0;
            escalated += decision.escalated(juries) ? pile.size() : 0;
            cost += pile.size() * juries.costOf(decision.asked());
        }
        return new PolicyReplay(
                ballots,
                Figures.share(agreed, ballots),
                Figures.share(cost, ballots * juries.costOf(juries.frontierSeats())),
                Figures.share(escalated, ballots),
                Figures.share(caught, fails));
    }

    /** The rules that need no fitting, by name. A missing vote leaves the jury, as under {@code failed-votes: drop}. */
    static Map<String, PolicyReplay> ofFixedRules(List<VotePatternCount> piles, Ballot.Juries juries) {
        Map<String, Function<List<BinaryVote>, Decision>> rules = new LinkedHashMap<>();
        rules.put("always pass", votes -> new Decision(List.of(), BinaryVote.MET));
        rules.put("compact jury alone", votes -> {
            Decision decision = lazily(votes, juries.compactSeats(), 0, 0);
            return decision.verdict() == BinaryVote.NOTHING
                    ? new Decision(decision.asked(), BinaryVote.UNMET)
                    : decision;
        });
        rules.put("escalate below 0.8", votes -> lazily(votes, juries.compactSeats(), 0, 0.8));
        rules.put("escalate on any dissent", votes -> lazily(votes, juries.compactSeats(), 0, 1));
        rules.put(FRONTIER_ALONE, votes -> new Decision(List.of(), BinaryVote.NOTHING));
        Map<String, PolicyReplay> replays = new LinkedHashMap<>();
        rules.forEach((name, rule) -> replays.put(
                name, of(piles, juries, votes -> rule.apply(votes).orEscalated(votes, juries.frontierSeats()))));
        return replays;
    }

    /** One jury, of which the first few may have been heard already. */
    private static Decision lazily(List<BinaryVote> votes, List<Integer> seats, int heard, double agreement) {
        Quorum quorum = new Quorum(agreement, true);
        Tally tally = Tally.empty(new VoteAggregator(
                Criterion.Aggregation.MAJORITY,
                1,
                Scale.BINARY.values(),
                false,
                Collections.nCopies(seats.size(), 1.0),
                true));
        for (int judges = heard > 0 ? heard : Deliberation.judgesToAsk(quorum, tally);
                judges > 0;
                judges = Deliberation.judgesToAsk(quorum, tally)) {
            for (int seat : seats.subList(tally.cast().size(), tally.cast().size() + judges)) {
                tally = votes.get(seat) == BinaryVote.NOTHING
                        ? tally.with(Vote.getDefaultInstance(), Scale.BINARY)
                        : tally.with(votes.get(seat).answer(), 1);
            }
        }
        return new Decision(
                seats.subList(0, tally.cast().size()),
                BinaryVote.ofAnswer(quorum.answer(tally).orElse(BinaryVote.NOTHING.answer())));
    }

    /** The mean of several, with the spread among them. */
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
                                ConfidenceIntervals.central(replays.stream().mapToDouble(PolicyReplay::agreement)))
                        .put(
                                "cost_interval",
                                ConfidenceIntervals.central(replays.stream().mapToDouble(PolicyReplay::cost)));
    }
}
