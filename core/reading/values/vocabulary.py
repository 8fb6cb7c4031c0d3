"""What a header says, as a set of ideas, in English, Spanish or French."""

import re
import unicodedata
from functools import lru_cache

_WORDS = {
    "date": "date dates dt datetime timestamp fecha fechas fec when",
    "release": "release released releases rel rls rlse deploy deployed deployment applied initial original "
    "liberacion liberado liberados liberada liberadas suelta soltados liberation lacher lache laches relache "
    "relaches relacher pose posees colocadas aplicadas inicial",
    "tagged": "tagged tagging marked marking marcado marcados marcada marcaje marcacion marquage "
    "fitted implanted inserted",
    "recapture": "recapture recaptured recaptures recap recaps rec rcp recp recov recovery "
    "recovered recoveries "
    "return returned returns ret rtn found resight resighted sighting recaught recaptura recapturas "
    "recapturado "
    "recapturados recuperacion recuperada recuperadas recuperados devueltas retorno encontrada encontradas "
    "reprise retour retours recuperation recuperee recuperees retrouvee retrouvees",
    "catch": "catch caught capture captured cap landed harvest captura capturado pesca peche prise",
    "office": "called call reported report entered entry received expire expiry expires "
    "expiration birth born "
    "paid reward modified updated sent mailed removed aviso llamada informe registro recepcion recompensa "
    "declaration saisie appel reception recompense",
    "tag": "tag tags mark marks marca marcas marque marques etiqueta etiquetas etiquette "
    "etiquettes tbar floy",
    "id": "id ids ident identifier identificador identifiant code codigo serial serie",
    "number": "number numbers no num nr nbr nro numero n nb nombre count counts qty quantity cantidad many "
    "frequency freq frecuencia effectif",
    "fish": "fish animal individual specimen pez peces individuo individuos ejemplar poisson "
    "poissons individu",
    "lost": "lost loss shed missing gone absent perdida perdidas perdido desprendidas faltantes "
    "ausente perdu perdue perdues perte manquante manquantes",
    "kept": "remaining remain remains remained retained retention kept present presence attached "
    "intact still restante restantes retenida retenidas presente presentes conservadas conservees quedan",
    "status": "status state condition outcome fate result estado condicion resultado statut etat",
    "history": "history histories hist ch historia historial histoire",
    "event": "event encounter action occasion evento evenement",
    "days": "day days dia dias jour jours dal dar dfree",
    "weeks": "week weeks wk wks semana semanas semaine semaines",
    "months": "month months mo mos mon mth mths mes meses mois",
    "years": "year years yr yrs ano anos anio anios annee annees an ans yal",
    "liberty": "liberty large free freedom out elapsed since after lib time tal duration interval "
    "libertad libre tiempo transcurridos duracion intervalo liberte temps duree ecoules delai intervalle",
    "period": "period periods periodo periode quarter trimestre season temporada saison",
    "from": "from start begin min lower desde inicio debut",
    "to": "to end until max upper hasta fin",
    "both": "both two dd aa ambas ambos dos deux",
    "pair": "ab",
    "one": "one ds una uno un une",
    "zero": "none zero neither ninguna aucune",
    "single": "single singles singly simple simples sencilla sencillo sencillos",
    "double": "double doubles doubly dbl doble dobles",
    "only": "only alone solo sola solamente seul seule seulement uniquement",
    "first": "first primary primera primer primero premiere premier izquierda izquierdo izq gauche anterior",
    "left": "left",
    "second": "second secondary segunda segundo deuxieme seconde right derecha derecho der droite droit "
    "posterior other otra autre",
    "person": "finder fisher fisherman angler captain skipper name surname email mail phone tel "
    "telephone mobile "
    "address street postcode zip contact reporter pescador correo telefono direccion apellido contacto nom "
    "prenom pecheur courriel adresse",
    "note": "note notes comment comments remark remarks nota notas comentario comentarios observaciones "
    "remarque remarques commentaire commentaires observations",
    "total": "total totals totales totaux sum percent pct proportion ratio rate porcentaje pourcentage taux",
    "trait": "tagger species sex length size weight age cruise cohort experiment batch type kind "
    "colour color "
    "treatment group stock marcador especie sexo talla longitud peso edad campana crucero cohorte lote tipo "
    "grupo marqueur espece sexe taille longueur poids campagne lot groupe",
    "place": "area site location region zone lat latitude lon longitude depth vessel gear zona lugar lieu",
    "": "at of on in the with per by de del la las el los en al con por le les du des au aux avec par mean",
}
_IDEAS = {word: idea for idea, words in _WORDS.items() for word in words.split()}
# The papers' symbols, and the like.
_SYMBOLS = {"ns": "single", "ndd": "both", "nds": "one", "nd": "released double", "t": "time", "d": "days"}
_ORDINAL = r"(?<![a-z\d])([12])(?:st|nd|ere|er|re|eme|e|ra|da|a|o)(?![a-z])"
_NEGATIONS = ("not", "non", "never", "sin", "sans")  # without "no", which is also short for number
_LONGEST_WORD = 40  # letters; splitting a longer run into words would take too long


def simple(text: str) -> str:
    """Lower case, with no accents."""
    if text.isascii():
        return text.lower().strip()
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).casefold().strip()


def slug(text: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", simple(text)))


@lru_cache(maxsize=4096)
def _word_ideas(word: str) -> tuple[str, ...] | None:
    """A known word, known words glued together, or a word cut short."""
    if word in _IDEAS:
        return (_IDEAS[word],)
    if len(word) > _LONGEST_WORD:
        return None
    if len(word) > 3 and len(longer := {_IDEAS[known] for known in _IDEAS if known.startswith(word)}) == 1:
        return tuple(longer)
    for cut in range(len(word) - 1, 0, -1):
        head, rest = word[:cut], word[cut:]
        if head == "un":  # the prefix of "unmarked", and not French for one
            return None
        if head in _IDEAS and (len(head) > 2 or len(rest) > 2):
            if rest in ("a", "b", "s") and _IDEAS[head] in ("tag", "only", "single", "lost"):
                return _IDEAS[head], {"a": "first", "b": "second", "s": ""}[rest]
            if len(rest) > 1 and (tail := _word_ideas(rest)):
                return _IDEAS[head], *tail
    return None


def forget_words() -> None:
    """The cache can hold words from a visitor's cells."""
    _word_ideas.cache_clear()


def ideas(header: str) -> frozenset[str]:
    """What a header says, as a set of the ideas in _WORDS. A word that we lack gives "unknown".

    >>> sorted(ideas("Fecha de recaptura"))
    ['date', 'recapture']
    """
    if header.isdigit() and len(header) > 1:
        return frozenset({"unknown"})
    spaced = re.sub(r"(?<=[a-zà-ÿ])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", header[:200])
    text = simple(spaced.replace("#", " number ").replace("%", " percent "))
    text = _SYMBOLS.get(slug(text).replace("_", ""), text)
    text = re.sub(_ORDINAL, lambda match: " first " if match[1] == "1" else " second ", text)
    text = re.sub(r"\(\s*([dj])\s*\)|_d$", " days ", re.sub(r"\(\s*y\s*\)", " years ", text))
    text = re.sub(r"\b(?:[dmyja]{1,4}[/.-]){2}[dmyja]{1,4}\b", " date ", text)
    text = re.sub(r"\br(?=\d[ _.]?(date|fecha|tags))", "recapture ", text)
    words = re.findall(r"[a-z]+|\d+", text)
    collected: list[str] = []
    for place, word in enumerate(words):
        before, after = collected[-1] if collected else "", words[place + 1 : place + 2]
        counts_tags = after and _IDEAS.get(after[0]) in ("tag", "lost", "kept") and before != "recapture"
        if word in ("0", "1", "2") and (counts_tags or len(words) == 1) and before not in ("tag", "number"):
            collected.append({"0": "zero", "1": "one", "2": "both"}[word])
        elif word.isdigit() and before in ("recapture", "catch", "date"):
            collected.append("occasion")
        elif word in ("1", "a", "l", "one") and (word != "one" or before == "tag"):
            # "à la", "à l'" and "de l'" are not a tag's letter.
            grammar = word in "al" and after and (after[0] in ("la", "l") or (word == "l" and place))
            collected.append("" if grammar else "first")
        elif word in ("2", "b", "r") or (word == "two" and before == "tag"):
            collected.append("second")
        elif word in ("marques", "marcas", "tags", "marks"):
            collected += ["plural", "tag"]
        elif place and words[place - 1] in _NEGATIONS and _IDEAS.get(word) == "tagged":
            collected.append("unknown")  # animals that were not tagged are no release
        else:
            parts = _word_ideas(word) or ("unknown",)
            if len(parts) > 1 and re.search("tags|marcas|marques", word):
                collected.append("plural")
            collected += parts
    if "left" in collected:
        # "Tags left" remain. "Left tag" is a side, and so is the last word of "Tags present: left".
        collected.append("kept" if "plural" in collected and not {"kept", "lost"} & {*collected} else "first")
    return frozenset(collected) - {"", "left"}


def side(header_ideas: frozenset[str]) -> str | None:
    """Which tag a header is about: "a", "b" or None."""
    return "b" if "second" in header_ideas else "a" if "first" in header_ideas else None


def is_personal(header_ideas: frozenset[str]) -> bool:
    return "person" in header_ideas and not header_ideas & {"trait", "period", "place", "tag"}
