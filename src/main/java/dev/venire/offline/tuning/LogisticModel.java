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

/**
 * A logistic regression that predicts the frontier jury's verdict from some judges' votes. It is fitted by Newton's
 * method, and has a bias and two weights for each judge: one for MET and one for UNMET.
 */
final class LogisticModel {
    /** The L2 penalty. It keeps the weights finite when a judge is never wrong, and small when there are few votes. */
    private static final double RIDGE_PENALTY = 1;

    private static final int MAX_ITERATIONS = 50;

    private final List<VotePatternCount> patterns;
    private final List<Integer> seats;
    private RealVector weights;

    /** Fits the model to the votes of the judges in these seats. */
    LogisticModel(List<VotePatternCount> patterns, List<Integer> seats) {
        this.patterns = VotePatternCount.merged(patterns.stream()
                .map(pattern -> new VotePatternCount(
                        seats.stream().map(pattern.votes()::get).toList(), pattern.count(), pattern.met())));
        this.seats = seats;
        this.weights = new ArrayRealVector(1 + 2 * seats.size());
        for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
            RealVector step = newtonStep();
            // The step is capped, because a full Newton step can overshoot when it starts far from the optimum.
            weights = weights.add(step.mapDivide(Math.max(1, step.getLInfNorm())));
            if (step.getLInfNorm() < 1e-6) {
                break;
            }
        }
    }

    /** Returns the negative log-likelihood of the ballots that the model was fitted to. */
    double loss() {
        return patterns.stream()
                .mapToDouble(pattern -> {
                    double logOdds = features(pattern).dotProduct(weights);
                    return pattern.count() * Math.log1p(Math.exp(pattern.met() ? -logOdds : logOdds));
                })
                .sum();
    }

    TunedPolicy.Step.Builder toPolicyStep() {
        TunedPolicy.Step.Builder step = TunedPolicy.Step.newBuilder().setBias(rounded(0));
        IntStream.range(0, seats.size())
                .forEach(i -> step.addMet(rounded(1 + 2 * i)).addUnmet(rounded(2 + 2 * i)));
        return step;
    }

    private double rounded(int index) {
        return Math.round(weights.getEntry(index) * 1e4) / 1e4;
    }

    private RealVector newtonStep() {
        RealVector gradient = weights.mapMultiply(-RIDGE_PENALTY);
        RealMatrix hessian =
                MatrixUtils.createRealIdentityMatrix(weights.getDimension()).scalarMultiply(RIDGE_PENALTY);
        for (VotePatternCount pattern : patterns) {
            RealVector features = features(pattern);
            double probability = 1 / (1 + Math.exp(-features.dotProduct(weights)));
            gradient = gradient.add(features.mapMultiply(pattern.count() * ((pattern.met() ? 1 : 0) - probability)));
            hessian = hessian.add(features.mapMultiply(pattern.count() * probability * (1 - probability))
                    .outerProduct(features));
        }
        return new LUDecomposition(hessian).getSolver().solve(gradient);
    }

    private RealVector features(VotePatternCount pattern) {
        double[] features = new double[weights.getDimension()];
        features[0] = 1;
        for (int i = 0; i < seats.size(); i++) {
            BinaryVote vote = pattern.votes().get(i);
            features[1 + 2 * i] = vote == BinaryVote.MET ? 1 : 0;
            features[2 + 2 * i] = vote == BinaryVote.UNMET ? 1 : 0;
        }
        return new ArrayRealVector(features, false);
    }
}
