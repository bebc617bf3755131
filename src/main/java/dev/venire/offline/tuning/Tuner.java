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

/** Fits a policy to recorded votes, and tests the fitting on questions that it has not seen. */
public final class Tuner {
    private static final int SPLITS = 20;
    private static final int MIN_QUESTIONS = 20;
    private static final int MIN_OF_EACH_VERDICT = 10;
    private static final List<Double> CURVE = List.of(0.9, 0.95, 0.97, 0.98, 0.99, 0.995);

    /** A policy is cheap if it costs less than this share of asking the frontier jury lazily. */
    private static final double CHEAP = 0.9;

    /** There is a policy unless there is a problem. The figures are there as far as they could be had. */
    public record Result(@Nullable TunedPolicy policy, String problem, Figures figures) {}

    private record Split(PolicyFit fit, List<VotePatternCount> heldOut, Map<String, PolicyReplay> fixedRules) {
        /** Where no policy reaches the target, all is left to the frontier jury. */
        PolicyReplay at(double target) {
            return fit.cheapest(target)
                    .map(policy -> fit.replay(policy, heldOut))
                    .orElseGet(() -> requireNonNull(fixedRules.get(PolicyReplay.FRONTIER_ALONE)));
        }
    }

    private Tuner() {}

    public static Result tune(List<Ballot> all, Ballot.Juries juries, double target, long seed) {
        List<Ballot> ballots = all.stream()
                .filter(ballot -> ballot.reference() != BinaryVote.NOTHING)
                .toList();
        List<String> questions =
                ballots.stream().map(Ballot::question).distinct().sorted().toList();
        Figures figures = new Figures()
                .put(
                        "data",
                        new Figures()
                                .put("ballots", ballots.size())
                                .put("questions", questions.size())
                                .put("left_out_as_ties", all.size() - ballots.size())
                                .put("target", target)
                                .put("splits", SPLITS));
        Optional<String> thin = thinness(ballots, questions.size(), target);
        if (thin.isPresent()) {
            return new Result(null, "the data is too thin: " + thin.get(), figures);
        }
        Random random = new Random(seed);
        List<Split> splits = Stream.generate(() -> split(ballots, questions, juries, random))
                .limit(SPLITS)
                .toList();
        Figures tuned = PolicyReplay.figures(
                "tuned", splits.stream().map(split -> split.at(target)).toList());
        List<Figures> fixed = splits.get(0).fixedRules().keySet().stream()
                .map(name -> PolicyReplay.figures(
                        name,
                        splits.stream()
                                .map(split -> requireNonNull(split.fixedRules().get(name)))
                                .toList()))
                .toList();
        figures.put("rules", Stream.concat(Stream.of(tuned), fixed.stream()).toList())
                .put(
                        "curve",
                        CURVE.stream()
                                .map(other -> PolicyReplay.figures(
                                        "tuned to " + other,
                                        splits.stream()
                                                .map(split -> split.at(other))
                                                .toList()))
                                .toList());
        PolicyFit fit = new PolicyFit(VotePatternCount.of(ballots), juries);
        TunedPolicy policy = fit.cheapest(target).orElse(null);
        if (policy == null
                || tuned.number("cost") > CHEAP * fixed.get(fixed.size() - 1).number("cost")) {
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

    /** By the rule of three, each half needs that many ballots for a run without errors to bear the target out. */
    private static Optional<String> thinness(List<Ballot> ballots, int questions, double target) {
        long needed = Math.round(2 * 3 / (1 - target));
        long met = ballots.stream()
                .filter(ballot -> ballot.reference() == BinaryVote.MET)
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

    /** A question stays on one side, since the ballots on it are alike. */
    private static Split split(List<Ballot> ballots, List<String> questions, Ballot.Juries juries, Random random) {
        List<String> shuffled = new ArrayList<>(questions);
        Collections.shuffle(shuffled, random);
        Set<String> seen = Set.copyOf(shuffled.subList(0, shuffled.size() / 2));
        List<VotePatternCount> heldOut = VotePatternCount.of(ballots.stream()
                .filter(ballot -> !seen.contains(ballot.question()))
                .toList());
        return new Split(
                new PolicyFit(
                        VotePatternCount.of(ballots.stream()
                                .filter(ballot -> seen.contains(ballot.question()))
                                .toList()),
                        juries),
                heldOut,
                PolicyReplay.ofFixedRules(heldOut, juries));
    }

    /** What the server will do with the same ballots. */
    private static Figures describe(TunedPolicy policy, PolicyFit fit, List<Ballot> ballots, Ballot.Juries juries) {
        StoppingRule rule = new StoppingRule(policy);
        List<PolicyReplay.Decision> decisions =
                ballots.stream().map(ballot -> fit.decide(rule, ballot.votes())).toList();
        List<ConfusionMatrix.Case> cases = IntStream.range(0, ballots.size())
                .mapToObj(i -> new ConfusionMatrix.Case(
                        ballots.get(i).reference().answer(),
                        (decisions.get(i).verdict() == BinaryVote.NOTHING
                                        ? ballots.get(i).reference()
                                        : decisions.get(i).verdict())
                                .answer()))
                .toList();
        return new Figures()
                .put(
                        "order",
                        policy.getStepsList().stream()
                                .map(TunedPolicy.Step::getJudge)
                                .collect(Collectors.joining(", ")))
                .put(
                        "calls",
                        decisions.stream()
                                .mapToInt(decision -> decision.asked().size())
                                .sum())
                .put(
                        "escalations",
                        decisions.stream()
                                .filter(decision -> decision.escalated(juries))
                                .count())
                .put("cost", fit.replay(policy, VotePatternCount.of(ballots)).cost())
                .put(
                        "confusion",
                        new ConfusionMatrix(Scale.BINARY.labels(), false, cases)
                                .figures()
                                .asMap()
                                .get("confusion"));
    }
}
