/**
 * The remote reward protocols of RL trainers: OpenRLHF, slime and NeMo Gym. Each class translates one trainer's JSON,
 * and {@code RewardCalculator} grades the rollouts and decides what to answer when a grade has no score.
 */
@NullMarked
package dev.venire.app.trainers;

import org.jspecify.annotations.NullMarked;
