"""Results of this project that go beyond the papers, each with its proof."""

from dataclasses import dataclass

from .presets import parse_link

PAGE = "order_statistics"


@dataclass(frozen=True)
class Proof:
    paper: str
    claim: str
    link: str
    """The settings of the page Order statistics that show it."""
    words: str
    """Markdown with LaTeX. Parts are independent, and their lives start at 0."""

    @property
    def settings(self) -> dict[str, str]:
        return parse_link(f"tab=classes&{self.link}")


PROOFS = [
    Proof(
        "relative",
        "Upper records and order statistics of like parts keep DFRR and DAI",
        "witness=DFRR&operation=upper_record",
        r"The paper leaves records open. Both operations give the cumulative hazard "
        r"$\varphi(H(t))$, where $\varphi$ belongs to the same operation on the unit exponential. "
        r"Write $e$ for the elasticity and $L$ for the aging intensity. By the chain rule, the "
        r"result has the intensity $L(t)\,L_\varphi(H(t))$ and the elasticity "
        r"$e(t) + L(t)\,e_\varphi(H(t))$. For the $n$-th upper $k$-record, $1/\varphi'(x)$ is a "
        r"sum of the powers $x^0$ to $x^{1-n}$ with positive factors. For the $k$-th failure among "
        r"$n$ it is such a sum in $e^x - 1$, and the paper's Lemma 3.1 applies. So $e_\varphi$ is "
        r"0 or more and never rises, and by Proposition 2.3 neither does $L_\varphi$. If the part "
        r"is DAI, the intensity is a product of two positive functions that never rise. If it is "
        r"DFRR, it is DAI too, and neither term of the elasticity rises.",
    ),
    Proof(
        "relative",
        "Records do not keep IFRR, and lower records do not keep DFRR",
        "witness=IFRR&operation=upper_record&subject=distribution&family=exponential",
        r"The exponential is in both classes. Its second upper record has the hazard $t/(1+t)$, "
        r"whose elasticity $1/(1+t)$ falls. The hazard of its second lower record goes from "
        r"infinity, as $-\ln t$ does, to the limit 2. So that elasticity tends to 0 at both ends "
        r"and is negative between them: it neither only rises nor only falls.",
    ),
    Proof(
        "relative",
        "A series system keeps IFRR and IAI, also if its parts differ",
        "witness=IFRR&operation=series&subject=distribution&family=gompertz",
        r"IFRR says that $\ln h$ is convex in $\ln t$, and IAI says the same of $\ln H$. In series "
        r"the hazards add, and so do the cumulative hazards. A sum of log-convex functions is "
        r"log-convex.",
    ),
    Proof(
        "relative",
        "A parallel system keeps DAI, also if its parts differ",
        "witness=DAI&operation=parallel",
        r"DAI says that $x = \ln H$ is concave in $\ln t$. Let $s(x) = -\ln F$, so that in "
        r"parallel $s(x) = s(x_1) + s(x_2)$. Then $x$ rises with $x_1$ and with $x_2$, and it is "
        r"enough to show that it is concave in the pair. Put $B = s'^2/s'' = H(1-F)/(H-F)$. "
        r"Differentiate twice along a line. By the Cauchy-Schwarz inequality, $x$ is concave if "
        r"$B \ge B_1 + B_2$. That holds if $s/B$ falls as $s$ grows, that is, if it rises with "
        r"$F$. Now $s/B = \frac{s}{e^s - 1} \int_0^1 \frac{1 - (1-F)^a}{F}\,da$. The first factor "
        r"rises with $F$. So does the integrand, as its numerator is convex and starts at 0. More "
        r"parts follow one at a time.",
    ),
    Proof(
        "relative",
        "DAI implies a decreasing reversed hazard (DRHR)",
        "witness=DRHR&operation=parallel",
        r"The reversed hazard is $\frac{L(t)}{t} \cdot \frac{H}{e^H - 1}$, where $L$ is the aging "
        r"intensity. Both factors are positive, and neither rises.",
    ),
    Proof(
        "means",
        "Order statistics of like parts, and upper records, keep Iw-AFR, Iw-GFR and Iw-HFR",
        "witness=Iw-GFR&operation=k_of_n",
        r"This holds for any weight. A weighted mean rises where the hazard is above it. The "
        r"result's hazard is $h(t)\,g(t)$, where $g$ never falls. Each of the three means grows "
        r"with the function that it averages, and in proportion to a constant factor. So the mean "
        r"of $hg$ up to $t$ is at most $g(t)$ times the mean of $h$, which is at most "
        r"$g(t)\,h(t)$.",
    ),
    Proof(
        "means",
        "A series system keeps Iw-AFR, Dw-AFR, Dw-GFR and Dw-HFR",
        "witness=Dw-GFR&operation=series&subject=distribution&family=lomax",
        r"This holds for any one weight that all parts share. The arithmetic mean of $h_1 + h_2$ "
        r"is the sum of the two means. The geometric and the harmonic mean are concave, and they "
        r"double if the hazard does. So they are at least that sum. If each hazard is at most its "
        r"own mean, the sum of the hazards is then at most the mean of the sum.",
    ),
]
