/** A parsed submission, and the view of it that a criterion's judges get. Plain Java. */
@NullMarked
package dev.venire.rubric.submission;

import org.jspecify.annotations.NullMarked;
