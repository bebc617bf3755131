/** Trainers' own reward protocols: their bodies in, their replies out, and one rule for a grade without a score. */
@NullMarked
package dev.venire.app.trainers;

import org.jspecify.annotations.NullMarked;
