package dev.venire.offline.tuning;

import static java.util.Objects.requireNonNull;

import dev.venire.offline.statistics.ConfusionMatrix;
import dev.venire.offline.statistics.Figures;
import dev.venire.rubric.contract.Scale;
import dev.venire.rubric.voting.BinaryVote;
import dev.venire.rubric.voting.StoppingRule;
import dev.venire.v1.TunedPolicy;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fits an escalation policy to recorded votes, and cross-validates the fitting on held-out questions. */
public final class Tuner {
    private static final int SPLITS = 20;
    private static final int MIN_QUESTIONS = 20;
    private static final int MIN_OF_EACH_VERDICT = 10;
    private static final List<Double> CURVE_TARGETS = List.of(0.9, 0.95, 0.97, 0.98, 0.99, 0.995);

    /** A policy counts as cheap only if it costs at most this fraction of asking the frontier jury lazily. */
    private static final double MAX_RELATIVE_COST = 0.9;

    /**
     * The outcome of tuning. Either there is a policy, or {@code problem} says why there is none. The figures hold
     * whatever could be computed in either case.
     */
    public record Result(@Nullable TunedPolicy policy, String problem, Figures figures) {}

    /** One round of cross-validation: a fit to half of the questions, and the other half to test it on. */
    private record Split(PolicyFit fit, List<VotePatternCount> heldOut, Map<String, PolicyReplay> fixedRules) {
        /**
         * Replays the cheapest policy on the held-out half. If none reaches the target, the frontier jury decides
         * alone.
         */
        PolicyReplay replayAt(double target) {
            return fit.cheapest(target)
                    .map(policy -> fit.replay(policy, heldOut))
                    .orElseGet(() -> requireNonNull(fixedRules.get(PolicyReplay.FRONTIER_ALONE)));
        }
    }

    private Tuner() {}

    public static Result tune(List<Ballot> allBallots, Ballot.Juries juries, double target, long seed) {
        List<Ballot> ballots = allBallots.stream()
                .filter(ballot -> ballot.frontierVerdict() != BinaryVote.NOTHING)
                .toList();
        List<String> questions =
                ballots.stream().map(Ballot::question).distinct().sorted().toList();
        Figures data = new Figures()
                .put("ballots", ballots.size())
                .put("questions", questions.size())
                .put("left_out_as_ties", allBallots.size() - ballots.size())
                .put("target", target)
                .put("splits", SPLITS);
        Figures figures = new Figures().put("data", data);
        Optional<String> shortage = dataShortage(ballots, questions.size(), target);
        if (shortage.isPresent()) {
            return new Result(null, "the data is too thin: " + shortage.get(), figures);
        }
        Random random = new Random(seed);
        List<Split> splits = Stream.generate(() -> split(ballots, questions, juries, random))
                .limit(SPLITS)
                .toList();
        Figures tuned = heldOutFigures("tuned", splits, target);
        List<Figures> fixed = splits.get(0).fixedRules().keySet().stream()
                .map(name -> PolicyReplay.figures(
                        name,
                        splits.stream()
                                .map(split -> requireNonNull(split.fixedRules().get(name)))
                                .toList()))
                .toList();
        List<Figures> curve = CURVE_TARGETS.stream()
                .map(other -> heldOutFigures("tuned to " + other, splits, other))
                .toList();
        figures.put("rules", Stream.concat(Stream.of(tuned), fixed.stream()).toList())
                .put("curve", curve);
        PolicyFit fit = new PolicyFit(VotePatternCount.of(ballots), juries);
        TunedPolicy policy = fit.cheapest(target).orElse(null);
        if (policy == null
                || tuned.number("cost")
                        > MAX_RELATIVE_COST * fixed.get(fixed.size() - 1).number("cost")) {
            return new Result(
                    null,
                    "no cheap policy meets the target; ask the frontier jury, or try other compact judges",
                    figures);
        } else if (tuned.number("agreement") < target) {
            return new Result(
                    null,
                    "the fitted policies miss the target on questions that they have not seen; record votes on more questions",
                    figures);
        }
        return new Result(policy, "", figures.put("policy_on_all_ballots", describe(policy, fit, ballots, juries)));
    }

    private static Figures heldOutFigures(String name, List<Split> splits, double target) {
        return PolicyReplay.figures(
                name, splits.stream().map(split -> split.replayAt(target)).toList());
    }

    /**
     * Says why there is too little data, if so. By the rule of three, each half needs 3 / (1 - target) ballots before
     * even a run without errors supports the target.
     */
    private static Optional<String> dataShortage(List<Ballot> ballots, int questions, double target) {
        long needed = Math.round(2 * 3 / (1 - target));
        long met = ballots.stream()
                .filter(ballot -> ballot.frontierVerdict() == BinaryVote.MET)
                .count();
        if (ballots.size() < needed || questions < MIN_QUESTIONS) {
            return Optional.of("this target needs %d ballots on %d questions, and there are %d on %d"
                    .formatted(needed, MIN_QUESTIONS, ballots.size(), questions));
        }
        return Math.min(met, ballots.size() - met) >= MIN_OF_EACH_VERDICT
                ? Optional.empty()
                : Optional.of("the frontier jury passed %d ballots and failed %d, and %d of each are needed"
                        .formatted(met, ballots.size() - met, MIN_OF_EACH_VERDICT));
    }

    /** Splits the ballots in half by question, because the ballots of one question are correlated. */
    private static Split split(List<Ballot> ballots, List<String> questions, Ballot.Juries juries, Random random) {
        List<String> shuffled = new ArrayList<>(questions);
        Collections.shuffle(shuffled, random);
        Set<String> training = Set.copyOf(shuffled.subList(0, shuffled.size() / 2));
        List<VotePatternCount> heldOut = VotePatternCount.of(ballots.stream()
                .filter(ballot -> !training.contains(ballot.question()))
                .toList());
        return new Split(
                new PolicyFit(
                        VotePatternCount.of(ballots.stream()
                                .filter(ballot -> training.contains(ballot.question()))
                                .toList()),
                        juries),
                heldOut,
                PolicyReplay.ofFixedRules(heldOut, juries));
    }

    /** Predicts what the server would do with the same ballots under this policy. */
    private static Figures describe(TunedPolicy policy, PolicyFit fit, List<Ballot> ballots, Ballot.Juries juries) {
        StoppingRule rule = new StoppingRule(policy);
        List<PolicyReplay.Decision> decisions =
                ballots.stream().map(ballot -> fit.decide(rule, ballot.votes())).toList();
        List<ConfusionMatrix.Case> cases = IntStream.range(0, ballots.size())
                .mapToObj(i -> new ConfusionMatrix.Case(
                        ballots.get(i).frontierVerdict().answer(),
                        (decisions.get(i).verdict() == BinaryVote.NOTHING
                                        ? ballots.get(i).frontierVerdict()
                                        : decisions.get(i).verdict())
                                .answer()))
                .toList();
        String order =
                policy.getStepsList().stream().map(TunedPolicy.Step::getJudge).collect(Collectors.joining(", "));
        int calls =
                decisions.stream().mapToInt(decision -> decision.asked().size()).sum();
        long escalations = decisions.stream()
                .filter(decision -> decision.escalated(juries))
                .count();
        Figures confusion = new ConfusionMatrix(Scale.BINARY.labels(), false, cases).figures();
        return new Figures()
                .put("order", order)
                .put("calls", calls)
                .put("escalations", escalations)
                .put("cost", fit.replay(policy, VotePatternCount.of(ballots)).cost())
                .put("confusion", confusion.asMap().get("confusion"));
    }
}
