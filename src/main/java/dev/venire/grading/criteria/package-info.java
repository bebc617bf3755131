/** Decides a submission's criteria, each by a code check or by a jury. */
@NullMarked
package dev.venire.grading.criteria;

import org.jspecify.annotations.NullMarked;
