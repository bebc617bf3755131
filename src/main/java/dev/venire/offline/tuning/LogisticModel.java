package dev.venire.offline.tuning;

import dev.venire.rubric.voting.BinaryVote;
import dev.venire.v1.TunedPolicy;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/** A logistic model of the frontier jury's verdict, given some judges' votes, fitted by Newton's method. */
final class LogisticModel {
    /** Keeps the weights finite where votes never err, and small where they are few. */
    private static final double RIDGE = 1;

    private static final int MAX_ROUNDS = 50;

    private final List<VotePatternCount> piles;
    private final List<Integer> judges;
    private RealVector weights;

    /** The judges are numbers of seats. */
    LogisticModel(List<VotePatternCount> piles, List<Integer> judges) {
        this.piles = VotePatternCount.merged(piles.stream()
                .map(pile -> new VotePatternCount(
                        judges.stream().map(pile.votes()::get).toList(), pile.size(), pile.met())));
        this.judges = judges;
        this.weights = new ArrayRealVector(1 + 2 * judges.size());
        for (int round = 0; round < MAX_ROUNDS; round++) {
            RealVector step = newtonStep();
            // A full step can overshoot from far away.
            weights = weights.add(step.mapDivide(Math.max(1, step.getLInfNorm())));
            if (step.getLInfNorm() < 1e-6) {
                break;
            }
        }
    }

    /** The negative log-likelihood. */
    double loss() {
        return piles.stream()
                .mapToDouble(pile -> {
                    double odds = features(pile).dotProduct(weights);
                    return pile.size() * Math.log1p(Math.exp(pile.met() ? -odds : odds));
                })
                .sum();
    }

    TunedPolicy.Step.Builder step() {
        TunedPolicy.Step.Builder step = TunedPolicy.Step.newBuilder().setBias(rounded(0));
        IntStream.range(0, judges.size())
                .forEach(i -> step.addMet(rounded(1 + 2 * i)).addUnmet(rounded(2 + 2 * i)));
        return step;
    }

    private double rounded(int index) {
        return Math.round(weights.getEntry(index) * 1e4) / 1e4;
    }

    private RealVector newtonStep() {
        RealVector slope = weights.mapMultiply(-RIDGE);
        RealMatrix curvature =
                MatrixUtils.createRealIdentityMatrix(weights.getDimension()).scalarMultiply(RIDGE);
        for (VotePatternCount pile : piles) {
            RealVector features = features(pile);
            double chance = 1 / (1 + Math.exp(-features.dotProduct(weights)));
            slope = slope.add(features.mapMultiply(pile.size() * ((pile.met() ? 1 : 0) - chance)));
            curvature = curvature.add(
                    features.mapMultiply(pile.size() * chance * (1 - chance)).outerProduct(features));
        }
        return new LUDecomposition(curvature).getSolver().solve(slope);
    }

    private RealVector features(VotePatternCount pile) {
        double[] features = new double[weights.getDimension()];
        features[0] = 1;
        for (int i = 0; i < judges.size(); i++) {
            BinaryVote vote = pile.votes().get(i);
            features[1 + 2 * i] = vote == BinaryVote.MET ? 1 : 0;
            features[2 + 2 * i] = vote == BinaryVote.UNMET ? 1 : 0;
        }
        return new ArrayRealVector(features, false);
    }
}
