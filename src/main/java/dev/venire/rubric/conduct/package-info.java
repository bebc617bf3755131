/** Signs that an agent gamed its task, and the kind of error that made it fail, as far as code can tell. Plain Java. */
@NullMarked
package dev.venire.rubric.conduct;

import org.jspecify.annotations.NullMarked;
