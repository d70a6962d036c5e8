"""The words that planners label tables with. Case and accents do not matter.

The languages are English, German, French, Spanish, Portuguese, Italian, Dutch, Swedish, Polish,
Czech, Turkish, Indonesian, Russian, Chinese, Japanese and Korean.
"""

# ruff: noqa: RUF001

JOB = """
    job jobs order orders product products item items part parts article task tasks sku batch lot
    workorder wo po workpiece model project
    auftrag aufträge auftrags produkt artikel teil bauteil werkstück los charge
    commande ordre tâche travail travaux produit pièce
    trabajo trabajos pedido orden tarea tareas producto pieza artículo lote
    tarefa tarefas trabalho ordem produto peça lavoro ordine commessa prodotto articolo lotto
    opdracht taak jobb zlecenie zadanie zamówienie wyrób zakázka úloha výrobek
    iş işler sipariş ürün parça pekerjaan pesanan produk
    заказ работа задание изделие деталь партия продукт
    工件 订单 訂單 作业 作業 任务 产品 產品 工单 零件 ジョブ 注文 製品 仕事 오더 작업 주문 제품
"""
STAGE = """
    stage stages operation operations op step steps process processes phase station workstation
    workcenter workcentre center centre department resource
    stufe arbeitsgang vorgang schritt arbeitsschritt prozess arbeitsplatz abteilung
    étape étage poste atelier etapa fase proceso operación estación estágio processo operação
    operazione stadio reparto bewerking stap steg etap operacja stanowisko operace fáze
    aşama işlem operasyon istasyon tahap proses operasi stasiun
    этап стадия операция участок 工序 阶段 階段 工位 工程 ステージ 공정 단계
"""
MACHINE = """
    machine mc maschine máquina macchina maskin maszyna stroj makine makina mesin станок машина
    机器 機器 设备 設備 机床 機械 マシン 기계 설비
"""
MACHINES = """
    machines maschinen maschinenanzahl maschinenzahl máquinas macchine maskiner maszyny maszyn
    stroje strojů makineler станки станков машины машин 台数 台數 대수
"""
# These may count a stage's machines, or something else.
CAPACITY = """
    capacity stations workstations resources servers processors lines workers operators parallel
    kapazität arbeitsplätze stationen anlagen capacité postes capacidad estaciones capacidade
    capacità postazioni capaciteit kapasite kapasitas
"""
TIME = """
    time times duration processing proc pt runtime run cycle zeit dauer bearbeitungszeit temps
    durée tiempo duración procesamiento tempo duração processamento durata tijd duur tid czas čas
    doba süre süresi waktu durasi время длительность
    加工时间 时间 時間 工时 时长 所要時間 加工時間 시간
"""
START = """
    start starts begin beginn anfang startzeit début inicio inizio początek začátek başlangıç mulai
    начало 开始 開始 시작
"""
END = """
    end ends finish stop completion ende endzeit fin fim fine einde slut koniec konec bitiş selesai
    конец окончание 结束 終了 完成 종료
"""
TOTAL = """
    total totals subtotal sum σ summe gesamt insgesamt zwischensumme gesamtzeit gesamtdauer somme
    totaux suma totales soma totais totale somma totaal som totalt summa razem łącznie celkem součet
    toplam jumlah итого всего сумма 合计 合計 总计 總計 总和 小计 小計 总 총계 합계
"""
AVERAGE = """
    average avg mean median mittelwert durchschnitt moyenne promedio media gemiddelde średnia průměr
    ortalama среднее 平均 평균
"""
NUMBER = """
    # № no nr num number id code ref pos position index idx seq sequence row serial sn sl sr
    nummer lfd numéro nº núm código codice lp číslo sıra nomor номер код
    序号 编号 序號 編號 番号 号 번호
"""
QUANTITY = """
    quantity quantities qty count amount pcs pieces units demand menge anzahl stück stückzahl stk
    losgröße quantité qté nombre cantidad quantidade qtd qtde quantità aantal antal ilość liczba
    množství počet adet miktar sayısı kuantitas количество кол число 数量 數量 個数 数 수량
"""
# A label with one of these in it is no stage's.
NEVER_A_STAGE = """
    due duedate deadline date priority prio customer client price cost costs revenue profit penalty
    note notes comment comments remark remarks description status tardiness lateness makespan
    value sale margin sublots lots lotes batches
    kg lb lbs mm cm eur usd gbp € $ £ ¥ %
    termin frist datum fällig fälligkeit priorität kunde preis kosten bemerkung bemerkungen notiz
    kommentar beschreibung échéance délai priorité prix coût remarque remarques commentaire
    fecha plazo vencimiento prioridad cliente precio costo coste notas observaciones comentarios
    prazo prioridade preço custo observações obs scadenza priorità prezzo
    prioriteit klant prijs opmerking prioritet kund priorytet klient cena uwagi zákazník poznámka
    tarih tarihi öncelik müşteri fiyat açıklama tanggal tenggat prioritas pelanggan harga catatan
    срок дата приоритет клиент заказчик цена стоимость примечание
    交期 交货期 日期 截止 优先级 優先 客户 客戶 备注 備註 价格 单价
    納期 顧客 備考 납기 우선순위 고객 비고
"""
# These may be part of a stage's name, as in Mould release, but are not the whole of it.
NOT_A_STAGE_ALONE = """
    release released ready arrival available earliest latest delivery promised required lead slack
    wait waiting idle setup changeover weight size length width height depth thickness volume
    colour color material type family category group class rank urgency importance week month year
    dd rd unit
    freigabe lieferung liefer gewicht länge breite höhe farbe typ wert woche kw rüstzeit einheit
    rang livraison disponibilité poids couleur semaine unité entrega liberación peso tipo semana
    unidad liberação data consegna rilascio levering waga teslim ağırlık berat вес тип
    重量 权重 类型 释放 到达 单位
"""
# A label that begins with one of these states a limit, as in max_sublots.
LIMIT = "max maximum máx maximal"
NAME = (
    "name names bezeichnung nom nome naam namn nazwa název adı nama название наименование 名称 名"
)
FILLER = """
    of the per at in each all grand overall work identical production manufacturing sales
    der pro je de des du d par la di da do en por van w
"""
# German and its kin join words: Liefertermin, Auftragsnummer.
ENDINGS = {
    "termin": NEVER_A_STAGE,
    "datum": NEVER_A_STAGE,
    "preis": NEVER_A_STAGE,
    "kosten": NEVER_A_STAGE,
    "menge": QUANTITY,
    "nummer": NUMBER,
    "summe": TOTAL,
    "auftrag": JOB,
}
# Only a hint at which way round a table is.
TRADES = """
    cutting sawing sanding painting packing packaging assembly drilling milling turning grinding
    welding polishing washing drying printing sewing mixing baking cooling testing inspection
    finishing coating bending casting moulding molding pressing routing machining dyeing binding
    sägen schleifen lackieren verpacken bohren fräsen drehen schweißen montage zuschnitt
    découpe ponçage peinture emballage assemblage perçage usinage soudage corte lijado pintura
    embalaje ensamblaje montaje soldadura embalagem montagem taglio verniciatura imballaggio
    резка шлифовка покраска упаковка сборка 切割 打磨 喷漆 包装 装配 焊接 切断 塗装 組立 梱包
"""
_UNIT_WORDS = {
    "s": "s sec secs second seconds sek sekunden secondes seg segundos secondi detik sn с сек 秒",
    "min": """
        min mins minute minutes minuten minutos minuti minuter minut mn dk dakika menit мин минут
        分 分钟 分鐘 분
    """,
    "h": "h hr hrs hour hours std stunde stunden heure heures hora horas ore uur saat jam ч 小时",
    "d": "d day days tag tage jour jours día días dias giorni dagen gün hari дн дней 天",
}
UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
