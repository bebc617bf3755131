/**
 * Code checks, such as {@code exact_match} and {@code regex}: criteria that are decided without a judge. There is one
 * class for each kind. To add a kind, follow the steps in {@link dev.venire.rubric.checks.Check}.
 */
@NullMarked
package dev.venire.rubric.checks;

import org.jspecify.annotations.NullMarked;
