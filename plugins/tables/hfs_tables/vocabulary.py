"""Every word that hfs knows in a heading, a label or a title. This module is only data.

A heading is matched by its words, whatever their case, their accents and what stands between them.
So to teach hfs a heading, add its word to the list of its meaning.

The languages are English, German, French, Spanish, Portuguese, Italian, Dutch, Swedish, Polish,
Czech, Turkish, Indonesian, Russian, Chinese, Japanese and Korean.
"""

# ruff: noqa: RUF001

# Any table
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
    workcenter workcentre center centre department dept resource
    stufe arbeitsgang vorgang schritt arbeitsschritt prozess arbeitsplatz abteilung
    étape étage poste atelier etapa fase proceso operación estación estágio processo operação
    operazione stadio reparto bewerking stap steg etap operacja stanowisko operace fáze
    aşama işlem operasyon istasyon tahap proses operasi stasiun
    этап стадия операция участок 工序 阶段 階段 工位 工程 ステージ 공정 단계
"""
MACHINE = """
    machine mc equipment eqp maschine máquina macchina maskin
    maszyna stroj makine makina mesin станок машина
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
    durations zeiten bearbeitungszeiten durées tiempos tempos tempi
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
LIMIT = "max maximum máx maximal minimum minimal"
# A heading that ends with one of these is no stage's.
MEASURE = """
    leadtime slack gap horizon age life shelflife window buffer interarrival earliness flowtime
    weight mass size length width height depth thickness diameter volume area density distance
    temperature temp pressure power energy consumption kw kwh co2 emission emissions standby
    rate speed velocity throughput efficiency utilization utilisation availability oee mtbf mttr
    yield scrap ratio factor coefficient probability percent percentage pct share score rating rank
    level grade class category group type family flag version revision rev stock inventory sold
    sales budget fee wage discount tax limit threshold tolerance target variance std stdev seed key
    year quarter zip plz phone ean importance urgency complexity
    länge breite höhe dicke fläche temperatur leistung energie verbrauch bestand faktor umsatz
    longueur largeur hauteur puissance taux longitud ancho altura potencia energía tasa
"""
# But beside a trade, these may end a stage's name: Cut to length, Check weight.
WORKED_ON = """
    length width size weight thickness pressure level grade key stock buffer window area group score
"""
# Alone, these may be a measure or a stage. The column's place and its numbers tell which.
MEASURE_OR_STAGE = "stock inventory buffer age scrap window seed pressure zip"
# So may a heading that begins with one of these, as Fit window and Set gap do.
VERBS = "put fit add set adjust measure apply insert install attach fix mount remove move pick"
# Alone, these may be a stage, or say where a job runs. Small codes under them make hfs ask.
PLACE = """
    line plant site factory route cell zone bay hall pallet warehouse lane rack bin building
    linie werk halle standort ligne usine línea planta linha fábrica linea stabilimento 产线 工厂
"""
# Alone, these say who does a job, as the words of PERSON do.
CREW = "crew team gang kolonne équipe equipo equipe squadra ploeg 班组"
# With numbers, these are what is done to a job several times, and not parallel machines.
REPEATED = """
    coat coating topcoat undercoat primer pass layer ply rinse wash dip soak proof rise firing round
    anstrich schicht lage durchgang couche passe capa pasada demão camada strato
"""
# These may tell one machine from another of its kind, as in Lathe north.
WHICH_ONE = """
    north south east west left right old new big large small fast slow
    nord süd links rechts alt alte neu neue groß große klein kleine vieja nueva grande pequeña
"""
# Each of these phrases is read as the one word.
PHRASES = {
    "workcenter": """
        centro de trabajo, puesto de trabajo, estación de trabajo, centro de trabalho,
        posto de trabalho, estação de trabalho, poste de travail, centre de travail,
        centro di lavoro, stazione di lavoro, stasiun kerja, iş merkezi, iş istasyonu
    """,
    "due": "needed by, need by, required by, wanted by, ship by, deliver by",
}
# These name jobs, but several jobs may have the same one.
OF_SEVERAL_JOBS = "id batch lot los charge lote lotto project model product sku article produkt"
ROUTE = """
    route routes routing sequence sequences reihenfolge gamme ruta secuencia
"""
# With a colon, these open a line of text under a table.
FOOTNOTE = """
    source answer ans solution result hint note optimum makespan quelle lösung antwort hinweis
    réponse fuente respuesta solución fonte resposta soluzione
"""
# What stands in a cell for a time that nobody knows yet
UNKNOWN_TIME = "tbd tba tbc na n/a nan null none"
# A stage by one of these names, with no time at all, is only a place to wait.
BUFFER = "buffer buffers storage store queue wip puffer lager tampon stockage almacén 缓冲"
# A column by one of these names may list machines, where another lists the operations.
WORKPLACE = """
    station workstation workcenter workcentre center centre resource unit tool asset device
    arbeitsplatz anlage poste estación stanowisko istasyon 工位
"""
# But beside a column that names the operations, these may hold a drill bit or a unit of measure.
MAY_BE_NO_WORKPLACE = "tool unit"
# The literature's letters for a processing time, as in p1 and pt_saw
TIME_LETTER = "p t pt"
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
# These speak for a stage.
TRADES = """
    cutting sawing sanding painting packing packaging assembly drilling milling turning grinding
    welding polishing washing drying printing sewing mixing baking cooling testing inspection
    finishing coating bending casting moulding molding pressing routing machining dyeing binding
    sägen schleifen lackieren verpacken bohren fräsen drehen schweißen montage zuschnitt
    découpe ponçage peinture emballage assemblage perçage usinage soudage corte lijado pintura
    embalaje ensamblaje montaje soldadura embalagem montagem taglio verniciatura imballaggio
    резка шлифовка покраска упаковка сборка 切割 打磨 喷漆 包装 装配 焊接 切断 塗装 組立 梱包
"""
# These speak for a stage less surely. So does a word that ends in -ing, unless it is in PARTS.
WORK = """
    cut saw sand paint pack drill mill turn grind weld polish wash dry print sew mix bake cool test
    inspect check qc qa coat bend cast mould mold glue cure heat fill rinse trim deburr stitch braze
    lathe oven kiln furnace press grinder sander booth cnc planer shaper cutter level grade score
    prep proof slice dye weave etch plate seal label load unload clean assemble dispatch final
    drucken binden nähen waschen trocknen mischen backen prüfen schneiden pressen härten
    couture coupe lavage séchage cuisson impression reliure tournage fraisage polissage
    costura lavado secado planchado torneado fresado taladrado pulido impresión empaque
    lavagem secagem usinagem cucitura lavaggio tornitura fresatura foratura saldatura
"""
PARTS = """
    drawing wedding
    bearing housing casing coupling fitting bushing spring string railing awning ceiling lining
    tubing piping wiring siding flooring building clothing stocking earring pudding dumpling
    dressing filling topping icing herring beijing morning evening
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

# The columns and the tables of an order book
ORDER = """
    job jobs order orders workorder wo po so task tasks batch lot project
    auftrag aufträge auftrags bestellung bestellungen los charge commande commandes ordre ordres
    tâche travail trabajo trabajos pedido pedidos orden órdenes tarea lote tarefa trabalho ordem
    ordens encomenda encomendas lavoro ordine ordini commessa commesse lotto opdracht opdrachten
    taak jobb ordrar zlecenie zlecenia zadanie zamówienie zamówienia zakázka zakázky objednávka
    objednávky iş işler sipariş siparişler pekerjaan pesanan заказ заказы заказа работа задание
    工件 订单 訂單 作业 作業 任务 工单 ジョブ 注文 受注 仕事 오더 작업 주문
"""
PRODUCT = """
    product products item items part parts article articles sku model
    produkt produkte artikel teil bauteil produit produits pièce producto productos artículo pieza
    produto produtos peça prodotto prodotti articolo producten wyrób produkty výrobek výrobky
    ürün ürünler parça produk изделие изделия деталь продукт товар 产品 產品 零件
    製品 品目 제품 품목
"""
DUE = """
    due duedate duedates deadline deadlines promised termin liefertermin endtermin frist fällig
    fälligkeit échéance délai plazo vencimiento prazo scadenza vervaldatum tenggat jatuh срок
    交期 交货期 交貨期 截止 納期 납기일 납기 마감
"""
# These are due dates only if the heading or the cells speak of dates.
DELIVERY = """
    delivery deliver required needed need ship shipping latest liefer lieferung livraison entrega
    consegna lever levering leverans dostawy dodání teslim pengiriman поставки отгрузки 交货 交付
"""
RELEASE = """
    release released releases arrival arrivals arrive arrives arrived
    freigabe ankunft libération lancement arrivée liberación
    llegada liberação chegada rilascio arrivo vrijgave frisläppning zwolnienie uvolnění serbest
    rilis выпуск поступление 释放 到达 投料 着手 リリース 투입 릴리스
"""
# Earliest delivery and Early weight have a word of EARLY, and one of DELIVERED, DUE or WEIGHT.
EARLY = "early earliest earliness frühester früheste frühestens verfrühung tôt temprana 最早"
DELIVERED = """
    delivery deliver shipping ship lieferung liefer livraison entrega consegna levering 交货
"""
# These are release times only if the heading or the cells speak of dates or times.
READY = """
    ready available availability earliest verfügbar frühester früheste bereit disponible
    disponibilité disponibilidad disponível disponibile beschikbaar tidigast
"""
WEIGHT = """
    weight weights gewicht gewichtung poids pondération peso ponderación weging vikt waga váha
    ağırlık bobot вес 权重 權重 重み 가중치
"""
PRIORITY = """
    priority prio urgency importance priorität priorité prioridad prioridade priorità prioriteit
    prioritet priorytet priorita öncelik prioritas приоритет 优先级 優先度 優先 우선순위
"""
SPEED = """
    speed geschwindigkeit vitesse velocidad velocidade velocità snelheid hastighet prędkość
    szybkość rychlost hız kecepatan скорость 速度 속도
"""
SHIFT = """
    shift shifts calendar calendars schicht schichten schichtplan schichtmodell kalender équipe
    équipes horaire horaires calendrier turno turnos turni calendario ploeg ploegen dienst skift
    zmiana zmiany směna směny vardiya vardiyalar sif смена смены 班次 シフト 勤務 교대 근무조
"""
WAIT = """
    wait waiting lag lags delay transport transfer warten wartezeit liegezeit transportzeit attente
    espera attesa wachttijd wachten väntetid väntan oczekiwanie čekání bekleme tunggu ожидание
    等待 待ち 대기
"""
UNBROKEN = """
    unbroken uninterrupted uninterruptible nonstop continuous ununterbrochen durchgehend
    ininterrompu ininterrumpido ininterrupto ininterrotto continu continuo ononderbroken oavbruten
    nieprzerwany nepřerušený kesintisiz nonstop непрерывно непрерывный 连续 連続 연속
"""
SETUP = """
    setup setups set changeover changeovers rüsten rüstzeit rüstzeiten rüstmatrix umrüstung
    umrüsten réglage réglages changement changements cambio cambios troca trocas attrezzaggio
    omstellen omsteltijd omsteltijden ställtid ställtider przezbrojenie przezbrojenia seřízení
    přestavba переналадка переналадки наладка 换模 換模 换型 换线 段取り 段取 셋업
"""
OVERTIME = """
    overtime ot überstunden mehrarbeit sonderschicht sonderschichten zusatzschicht zusatzschichten
    supplémentaires extraordinarias straordinari straordinario overwerk overuren övertid nadgodziny
    přesčas přesčasy mesai lembur сверхурочные 加班 残業 잔업
"""
# Beside a word for shifts or hours, these say overtime.
EXTRA = "extra extras additional added special zusatz zusätzliche"
PROGRESS = """
    progress actuals fortschritt rückmeldung rückmeldungen avancement avance progreso progresso
    avanzamento voortgang postęp 进度 進捗 実績 실적
"""
ACTUAL = """
    actual real ist tatsächlich tatsächlicher tatsächliches réel réelle effettivo 实际 実績 실제
"""
EXPECTED = "expected estimated voraussichtliches erwartetes prévue previsto prevista estimado 预计"
# A table with one of these columns is about staff, and closes no machine.
PERSON = """
    operator operators employee employees worker workers person staff mitarbeiter bediener opérateur
    employé operario empleado operador funcionário operaio medewerker pracownik 员工 従業員 직원
"""
# What a spreadsheet program calls a sheet that has not been given a name
SHEET = "sheet table tabelle feuil feuille hoja planilha folha foglio blad arkusz list лист 工作表"
# A machine that is called only this and a number may have a namesake at another stage.
ANY_MACHINE = "line linie ligne línea unit cell team left right old new main"
# The two headings of a table Columns
COLUMN = "column columns heading spalte colonne columna coluna colonna kolom kolumna столбец 列"
ROLE = "role roles rolle rôle rol papel ruolo rola роль 角色"
FAMILY = """
    family group colour color type kind class category familie gruppe farbe typ famille couleur
    familia família famiglia tipo grupo 类型 系列
"""
# The number of a line within an order
LINE = "line position pos item zeile ligne línea linha riga regel pozycja 行"
ALWAYS = "always 24/7 nonstop continuous immer toujours siempre sempre altijd alltid zawsze всегда"
DOWNTIME = """
    repair repairs service servicing shutdown shutdowns stoppage stoppages stop stops closure
    closures unavailable unavailability blocked down reparatur reparaturen störung störungen
    sperrzeiten betriebsferien instandhaltung panne pannes fermeture averías reparaciones 维修 故障
    downtime downtimes maintenance holiday holidays breakdown breakdowns outage outages closed
    stillstand stillstände ausfall ausfälle ausfallzeiten wartung feiertage arrêt arrêts fériés
    parada paradas mantenimiento festivos manutenção feriados fermi fermo manutenzione stilstand
    onderhoud driftstopp przestój przestoje odstávka odstávky duruş duruşlar bakım libur простой
    простои 停机 停機 停止 休日 비가동 휴무
"""
SETTING = """
    setting settings parameter parameters option options einstellung einstellungen paramètre
    paramètres ajustes configuración parámetros configurações impostazioni parametri instellingen
    inställningar ustawienia nastavení ayarlar pengaturan настройки параметры 设置 設定 설정
"""
OBJECTIVE = """
    objective goal ziel zielfunktion objectif objetivo obiettivo doel mål cel cíl amaç hedef tujuan
    цель 目标 目的 목표
"""
UNIT = """
    unit einheit zeiteinheit unité unidad unidade unità eenheid enhet jednostka jednotka birim
    satuan единица 单位 単位 단위
"""
DAYS = """
    day days weekday weekdays tag tage wochentag wochentage jour jours día días giorno giorni dag
    dagen dagar dzień dni den dny gün günler hari день дни 星期 曜日 요일
"""
DATE = """
    date dates datum fecha data tarih tarihi tanggal дата 日期 日付 날짜 일자
"""
# These count only as a heading's first word, because many are also words such as "of".
FROM = """
    from previous von vorher de depuis du desde da dal dalle van från od z başlangıç önceki dari
    от с из 从 から 前 부터 이전
"""
TO = """
    to until till next bis nach à vers au jusqu hasta até para al alle tot naar do na bitiş sonraki
    ke sampai до по на в 到 至 まで 後 까지 다음
"""
# These add nothing to what a heading means.
NEUTRAL = """
    by on at after up planned requested customer tardiness factor relative working plan planning
    schedule list table matrix book sheet data open danach nach après después após dopo na efter po
    sonra setelah после 后 後 후 l j i
"""
# German and its kin join words: Lieferdatum, Auftragsnummer.
JOINED = ("datum", "nummer", "nr", "name", "menge")
PER = "per pro je par por na za her на"
PIECE = """
    piece pieces pc pcs pce unit item part ea each stück stk st teil pièce unité pieza unidad ud
    peça unidade un pezzo pz stuk styck szt sztukę kus ks adet buah шт штуку 件 个 個 개
"""
# In a column of limits, these are the same as an empty cell.
NO_LIMIT = ("no limit", "unlimited", "infinite", "inf", "∞", "unbegrenzt", "illimite")
# How a heading begins that may count machines, or say what one machine holds
CAPACITY_STEMS = ("capacit", "kapazitat", "capacidad", "kapasit")
YES = """
    yes y true 1 x ✓ ja j wahr oui vrai sí sim vero waar sant tak ano evet ya да истина 是 はい 예
"""
NO = """
    no n false 0 - nein falsch non faux não falso nee onwaar nej falskt nie ne hayır tidak нет ложь
    否 いいえ 아니오
"""

# Dates
# How their names begin in English, German, French, Spanish, Portuguese, Italian and Dutch.
MONTHS = """
    jan/ene/gen feb/fev mar/mrz/maa/mrt apr/avr/abr may/mai/mei/mag jun/juin/giu
    jul/juil/lug aug/aou/ago sep/set oct/okt/ott/out nov dec/dez/dic
"""
# A line for each language, from Monday. Other short forms than two letters follow a slash.
WEEKDAYS = """
    monday tuesday wednesday/weds thursday friday saturday sunday
    montag dienstag mittwoch donnerstag freitag samstag/sonnabend sonntag/so/son
    lundi mardi mercredi jeudi vendredi samedi dimanche
    lunes/l martes/m miércoles/x jueves/j viernes/v sábado/s domingo/d
    segunda terça quarta quinta sexta sábado domingo
    lunedì martedì mercoledì giovedì venerdì sabato domenica
    maandag dinsdag woensdag donderdag vrijdag zaterdag zondag
    måndag tisdag onsdag torsdag fredag lördag söndag
    poniedziałek/pn wtorek środa czwartek piątek/pt sobota/sb niedziela/nd
    pondělí úterý středa/st čtvrtek pátek sobota neděle
    pazartesi/pzt salı çarşamba perşembe cuma/cum cumartesi/cmt pazar/paz
    senin selasa rabu kamis jumat sabtu minggu
    понедельник/пн вторник среда четверг/чт пятница/пт суббота/сб воскресенье/вс
    一 二 三 四 五 六 日/天
    月 火 水 木 金 土 日
    월 화 수 목 금 토 일
    1 2 3 4 5 6 7
"""
GROUPS_OF_DAYS = (
    ("|*|all|daily|every day|everyday|täglich|tous les jours|diario|每天|毎日|매일", range(7)),
    ("weekdays|workdays|working days|werktags|wochentags|工作日|平日|평일", range(5)),
    ("weekend|weekends|wochenende|week-end|fin de semana|周末|週末|주말", range(5, 7)),
)
