/**
 * From request to grade. Start at {@link dev.venire.grading.GradePipeline}, which lists the steps. Groups, streams and
 * batches feed their items through the same steps, and the subpackages hold the work of each step.
 */
@NullMarked
package dev.venire.grading;

import org.jspecify.annotations.NullMarked;
