"""Stock composition from genotypes, or from a laboratory's assignments."""

from typing import TYPE_CHECKING

from reportkit.namespace import listed_names

if TYPE_CHECKING:
    from reportkit.estimators.combine import proportion
    from reportkit.estimators.genetics.likelihood import GENOTYPE_LIKELIHOOD
    from reportkit.estimators.genetics.misassignment import corrected_abundance
    from reportkit.estimators.genetics.mixture import MIXTURE
    from reportkit.subjects.genetics.baseline import (
        calibrate,
        leave_one_out_likelihoods,
        log_likelihoods,
        most_likely_stock,
        read_baseline,
    )
    from reportkit.subjects.genetics.record import (
        reconcile_genotypes,
        record_corrected,
        record_self_assignment,
        self_assignment,
    )
    from reportkit.subjects.genetics.sampled import read_genotypes
    from reportkit.subjects.genetics.screening import fit_to_baseline, screen_fish
    from reportkit.subjects.genetics.shares import (
        count_assignments,
        dates_with_mixture_error,
        misassignment,
        mixture_shares,
        with_mixture_error,
    )
    from reportkit.subjects.genetics.write.samples import (
        write_baseline,
        write_corrected,
        write_counting_compared,
        write_genotyped,
        write_screening,
    )

__all__, __getattr__ = listed_names(__name__)
