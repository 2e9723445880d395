"""The words of a heading in English, whatever language and script they were written in."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

_GLOSSARY = {
    "temperature": "temperatur* temperatuur температур* темп 温度 溫度 温",
    "inlet": "entree eintritt* einlass ein entrada ingresso entrata inlaat вход* вх 入口 进口 進口 入",
    "outlet": "sortie austritt* auslass aus salida saida uscita uitlaat выход* вых 出口 出",
    "supply": "initiale inicial iniziale suministro alimentation depart anfang* vorlauf начальн* нач исходн* "
    "初始 起始 供应 供给 供給 初 始",
    "target": "cible finale objetivo alvo arrivee visee eind ziel rucklauf конечн* кон целев* "
    "目标 目標 终了 终止 最终 终点 终",
    "stream": "flux courant strom stoffstrom corriente corrente stroom поток* 物流 流股 物料 流体 流",
    "name": "nom nombre nome naam bezeichnung название наименование имя 名称 名稱 名",
    "no": "numero nummer номер 编号 序号 号",
    "type": "typ tipo art тип вид 类型 种类 種類",
    "hot": "chaud chaude chauds heiss* warm warmer caliente quente caldo calda горяч* гор греющ* 高温 熱 热",
    "cold": "froid froide froids kalt* fria frio freddo fredda koud* холодн* хол нагреваем* 低温 冷",
    "side": "cote seite lado lato сторон* 侧 側",
    "heat": "chaleur thermique warme calor termica termico calorifique calorifica тепл* 热量 熱量",
    "duty": "puissance leistung warmestrom warmeleistung warmelast warmemenge carga potencia potenza vermogen "
    "нагрузк* мощност* 热负荷 熱負荷 负荷 热流量",
    "heat capacity": "теплоемкост* warmekapazitat* 热容 热容量 熱容量",
    "capacity": "capacite capacidad capacidade capacita",
    "mcp": "водяно* эквивалент 热容流率 热容流量 熱容量流量",
    "specific heat": "比热容 比热 比熱",
    "specific": "specifique spezifisch* especifico especifica specifico удельн*",
    "chilled": "glacee",
    "latent": "latente скрыт* парообразован* 潜热 汽化热 潜熱",
    "enthalpy": "enthalpie entalpia энтальп* 焓",
    "change": "variation 变化 变",
    "flow": "debit durchsatz massenstrom caudal flujo vazao portata расход* 流量 流率",
    "mass": "massique masico massica массов* 质量",
    "minimum": "minimal* minima minimo mindest* минимальн* мин 最小",
    "difference": "ecart differenz diferencia diferenca differenza разност* перепад напор 差",
    "temperature difference": "temperaturdifferenz 传热温差 温差",
    "approach": "pincement approche acercamiento aproximacion gradigkeit",
    "boiling": "ebullition ebullicion ebulicao siede* кипени* 沸点",
    "exchanger": "echangeur warmetauscher warmeubertrager intercambiador trocador scambiatore теплообменник* 换热器",
    "area": "flache superficie площад* поверхност* 面积",
    "period": "periode periodo saison estacion betriebsfall период* сезон* режим* 工况 季节",
    "hours": "heures stunden betriebsstunden horas часы часов 小时",
    "time": "temps zeit tiempo время 时间",
    "water": "eau wasser agua acqua вода воды 水",
    "steam": "dampf heizdampf vapeur пар 蒸汽",
    "cooling": "refroidissement enfriamiento resfriamento охлаждающ* оборотн* 冷却 循环",
    "cooling water": "kuhlwasser kaltwasser koelwater",
    "utility": "utilite utilites servicio utilidade 公用工程",
    "of": "de du d l la le des del da do di der на в 的",
}
"""A star stands for any ending. Accents are left off, as they are from the text."""
_ENTRIES = {
    word: english for english, words in _GLOSSARY.items() for word in words.split() if len(word) > 1 or ord(word) > 127
}
_STEMS = sorted((word[:-1] for word in _ENTRIES if word.endswith("*")), key=len, reverse=True)
_IDEOGRAPHS = re.compile("|".join(sorted((word for word in _ENTRIES if word >= "\u4e00"), key=len, reverse=True)))
_SYMBOLS = str.maketrans({"δ": "d", "∆": "d", "△": "d", "α": "alpha", "λ": "lambda", "#": " no "})


@lru_cache(maxsize=8192)
def words_of(text: str) -> tuple[str, ...]:
    """
    >>> words_of("Température d'entrée"), words_of("目标温度"), words_of("TargetTemp*")
    (('temperature', 'inlet'), ('target', 'temperature'), ('target', 'temp', 'shifted'))
    """
    plain = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)).casefold()
    plain = re.sub(r"[\u0300-\u036f]|\b[dl]['\u2019]", "", plain).translate(_SYMBOLS)
    # A code page without Δ leaves a question mark in its place. A star marks a shifted temperature.
    plain = re.sub(r"(?<![a-z])\?(?=[thq])", "d", re.sub(r"\*\s*$", " shifted", plain) if plain[:1] == "t" else plain)
    found = re.findall(r"[^\W_]+", _IDEOGRAPHS.sub(r" \g<0> ", plain))
    return tuple(word for each in found for word in _in_english(each).split())


def _in_english(word: str) -> str:
    """German joins its words, and Russian runs a symbol into its subscript."""
    if word in _ENTRIES:
        return _ENTRIES[word]
    if parts := re.fullmatch(r"(.{3,}?)s?(temperatuu?r|punkt)|([t\u0442])(ein|aus|[\u0430-\u044f]{2,3})", word):
        first, second = filter(None, parts.groups())
        return f"{_in_english(first) if first[1:] else 't'} {_in_english(second)}"
    return next(
        (_ENTRIES[f"{stem}*"] for stem in _STEMS if word.startswith(stem)), "point" if word == "punkt" else word
    )
