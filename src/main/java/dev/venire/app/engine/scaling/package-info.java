/**
 * The metrics that an autoscaler reads. {@link dev.venire.app.engine.scaling.ScalingMetrics} samples this replica's
 * slots, admission and CPU, and reports how many replicas its work would fill.
 */
@NullMarked
package dev.venire.app.engine.scaling;

import org.jspecify.annotations.NullMarked;
